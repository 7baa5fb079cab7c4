cmake_minimum_required(VERSION 3.22)
project(fenceline VERSION 0.1.0 LANGUAGES CXX
        DESCRIPTION "Hardware litmus tests and fence costs")

option(FENCELINE_TESTS "Build the tests" OFF)
option(FENCELINE_FUZZ "Build the fuzzer, with Clang" OFF)
option(FENCELINE_WERROR "Make warnings errors" OFF)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_FLAGS_RELEASE "-O2")
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
# Most of the compile time is the libraries' headers, so each of ours is one translation unit.
option(CMAKE_UNITY_BUILD "Compile each library as one file" ON)
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)

string(REGEX REPLACE "^arm64$" "aarch64" FENCELINE_ARCH ${CMAKE_SYSTEM_PROCESSOR})
if(NOT EXISTS ${PROJECT_SOURCE_DIR}/asm/${FENCELINE_ARCH})
  message(FATAL_ERROR "Fenceline runs on the architectures in asm/, not ${FENCELINE_ARCH}")
endif()

add_compile_options(-Wall -Wextra -Wshadow $<$<BOOL:${FENCELINE_WERROR}>:-Werror>)
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  # GCC 12 reports these inside the standard library's own strings and optionals.
  add_compile_options(-Wno-restrict -Wno-maybe-uninitialized)
  # Later ones take a table that was looked up by a temporary name for a part of that name.
  add_compile_options($<$<VERSION_GREATER_EQUAL:$<CXX_COMPILER_VERSION>,13>:-Wno-dangling-reference>)
endif()
add_compile_definitions(FENCELINE_ARCH="${FENCELINE_ARCH}" FENCELINE_VERSION="${PROJECT_VERSION}")
include_directories(harness asm/${FENCELINE_ARCH})

find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(hwloc REQUIRED IMPORTED_TARGET hwloc>=2.4)
pkg_check_modules(yaml REQUIRED IMPORTED_TARGET yaml-cpp>=0.7)
pkg_check_modules(elfutils REQUIRED IMPORTED_TARGET libdw>=0.176 libelf)
find_package(fmt 8 REQUIRED)
find_package(nlohmann_json 3.9 REQUIRED)
find_package(CLI11 2 REQUIRED)
find_package(benchmark 1.6 REQUIRED)

if(FENCELINE_FUZZ)
  add_compile_options(-O1 -g1 -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all)
  add_link_options(-fsanitize=address,undefined)
  add_subdirectory(tests/fuzz)
endif()

add_subdirectory(harness)

# The build tree has the shape of an installed one, with links to the sources.
foreach(shipped asm configs litmus scripts harness)
  file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/share/fenceline)
  file(CREATE_LINK ${PROJECT_SOURCE_DIR}/${shipped} ${PROJECT_BINARY_DIR}/share/fenceline/${shipped}
       SYMBOLIC)
endforeach()

if(FENCELINE_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()

include(cmake/install.cmake)
