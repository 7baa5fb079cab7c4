# The installed tree finds its parts from the program's own place, so these folders are fixed.
install(TARGETS fenceline DESTINATION bin)
install(TARGETS fenceline-worker DESTINATION libexec/fenceline)
install(DIRECTORY asm configs litmus DESTINATION share/fenceline)
install(DIRECTORY scripts/fenceline_plot scripts/gem5 scripts/report scripts/slurm
        DESTINATION share/fenceline/scripts USE_SOURCE_PERMISSIONS PATTERN __pycache__ EXCLUDE)
install(FILES scripts/plot.py scripts/foreign-apt.sh DESTINATION share/fenceline/scripts)
install(PROGRAMS scripts/boot DESTINATION share/fenceline/scripts)

# `export` and `run --arch` compile the runtime for their target.
install(DIRECTORY harness/base harness/ir harness/runtime DESTINATION share/fenceline/harness)

include(CMakePackageConfigHelpers)
write_basic_package_version_file(fenceline-config-version.cmake COMPATIBILITY AnyNewerVersion
                                 ARCH_INDEPENDENT)
install(FILES cmake/fenceline-config.cmake ${PROJECT_BINARY_DIR}/fenceline-config-version.cmake
        DESTINATION share/cmake/fenceline)

install(FILES docs/fenceline.1 DESTINATION share/man/man1)
install(FILES scripts/completion.bash DESTINATION share/bash-completion/completions RENAME fenceline)
install(FILES scripts/completion.zsh DESTINATION share/zsh/vendor-completions RENAME _fenceline)
install(FILES README.md DESTINATION share/doc/fenceline)
install(DIRECTORY docs DESTINATION share/doc/fenceline PATTERN *.1 EXCLUDE)
install(FILES LICENSE DESTINATION share/doc/fenceline RENAME copyright)

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The Fenceline authors")
set(CPACK_PACKAGE_DESCRIPTION
    "Runs litmus tests on pinned threads, judges their outcomes against memory
models, and measures what atomic operations and fences cost.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "gcc | clang, libc6-dev, python3-matplotlib")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "g++")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS
    "qemu-user, g++-aarch64-linux-gnu, g++-powerpc64le-linux-gnu, g++-riscv64-linux-gnu, graphviz")
include(CPack)
