# What the toolchain files share. The target's libraries are unpacked in $FENCELINE_SYSROOT, as
# scripts/cross-test does it, or without that are installed as Debian's multiarch packages.
set(CMAKE_SYSTEM_NAME Linux)
set(CMAKE_CXX_COMPILER ${triple}-g++)
set(CMAKE_CROSSCOMPILING_EMULATOR qemu-${CMAKE_SYSTEM_PROCESSOR})

set(FENCELINE_SYSROOT "$ENV{FENCELINE_SYSROOT}" CACHE PATH "Where the target's libraries are")
set(libraries ${FENCELINE_SYSROOT}/usr/lib/${triple})
set(run_path ${libraries}:${FENCELINE_SYSROOT}/lib/${triple})  # zlib and liblzma are in /lib
set(ENV{PKG_CONFIG_LIBDIR} ${libraries}/pkgconfig)
if(FENCELINE_SYSROOT)
  set(ENV{PKG_CONFIG_SYSROOT_DIR} ${FENCELINE_SYSROOT})
  set(CMAKE_FIND_ROOT_PATH ${FENCELINE_SYSROOT})
  set(CMAKE_FIND_ROOT_PATH_MODE_PROGRAM NEVER)
  set(CMAKE_FIND_ROOT_PATH_MODE_LIBRARY ONLY)
  set(CMAKE_FIND_ROOT_PATH_MODE_PACKAGE ONLY)
  set(CMAKE_CXX_FLAGS_INIT "-isystem ${FENCELINE_SYSROOT}/usr/include/${triple}")
  # The old kind of run path, which also serves the libraries that those need.
  set(CMAKE_EXE_LINKER_FLAGS_INIT
      "-Wl,--disable-new-dtags,-rpath,${run_path},-rpath-link,${run_path}")
endif()
