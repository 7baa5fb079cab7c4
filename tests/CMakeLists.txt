find_package(GTest REQUIRED)
find_library(RAPIDCHECK rapidcheck REQUIRED)
include_directories(.)
add_compile_definitions(FENCELINE_TEST_DATA="${CMAKE_CURRENT_SOURCE_DIR}")

set(environment FENCELINE_CACHE=${PROJECT_BINARY_DIR}/test-cache RC_PARAMS=seed=20260101)

# A program of the tests in some folders. They compile faster unoptimised.
function(test_program name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "FOLDERS;USES;LAUNCHER")
  list(TRANSFORM arg_FOLDERS APPEND /*.cc)
  file(GLOB sources CONFIGURE_DEPENDS ${arg_FOLDERS})
  add_executable(${name} ${sources})
  target_compile_options(${name} PRIVATE -O0)
  target_link_libraries(${name} ${arg_USES} GTest::gmock GTest::gtest_main ${RAPIDCHECK})
  add_test(NAME ${name}
           COMMAND ${arg_LAUNCHER} ${CMAKE_CROSSCOMPILING_EMULATOR} $<TARGET_FILE:${name}>)
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "${environment}" TIMEOUT 1500)
endfunction()

# A second build of some folders, under a sanitizer.
function(sanitized name level flags)
  list(TRANSFORM ARGN PREPEND ${PROJECT_SOURCE_DIR}/harness/)
  list(TRANSFORM ARGN APPEND /*.cc)
  file(GLOB sources CONFIGURE_DEPENDS ${ARGN})
  list(FILTER sources EXCLUDE REGEX "main\\.cc$")
  add_library(${name} STATIC ${sources})
  target_compile_options(${name} PRIVATE ${level} -g1 PUBLIC ${flags})
  target_link_libraries(${name} PUBLIC ${flags} Threads::Threads fmt::fmt PkgConfig::yaml)
endfunction()

if(CMAKE_CROSSCOMPILING)
  test_program(parse_tests FOLDERS base frontend USES fenceline_frontend)
  test_program(runtime_tests FOLDERS runtime USES fenceline_schedule)
else()
  # The sanitizers of older compilers need the smaller address space of older kernels.
  execute_process(COMMAND setarch -R true RESULT_VARIABLE cannot_fix_addresses ERROR_QUIET)
  if(NOT cannot_fix_addresses)
    set(fixed_addresses setarch -R)
  endif()
  sanitized(parse_sanitized -O0 "-fsanitize=address,undefined;-fno-sanitize-recover=all"
            base ir frontend frontend/*)
  sanitized(runtime_sanitized -Og -fsanitize=thread base ir runtime runtime/tuner runtime/engine runtime/timing
            runtime/schedule)
  test_program(parse_tests FOLDERS base frontend USES parse_sanitized
               LAUNCHER ${fixed_addresses})
  test_program(runtime_tests FOLDERS runtime USES runtime_sanitized
               LAUNCHER ${fixed_addresses})
endif()

test_program(upper_tests FOLDERS support codegen checker reporting commands USES fenceline_campaign
             fenceline_trust)
add_dependencies(upper_tests fenceline-worker)

if(NOT CMAKE_CROSSCOMPILING)
  find_program(python_on_path python3)
  foreach(python /usr/bin/python3 ${python_on_path})
    execute_process(COMMAND ${python} -c "import pytest, matplotlib" RESULT_VARIABLE lacks ERROR_QUIET)
    if(lacks EQUAL 0)
      set(test_python ${python})
      break()
    endif()
  endforeach()
  if(NOT test_python)
    message(FATAL_ERROR "The tests need a Python with pytest and matplotlib")
  endif()
  file(GLOB python_tests CONFIGURE_DEPENDS cli/test_*.py plot/test_*.py report/test_*.py)
  foreach(file ${python_tests})
    get_filename_component(name ${file} NAME_WE)
    add_test(NAME ${name} COMMAND ${test_python} -B -m pytest -q ${file}
             WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
    set_tests_properties(${name} PROPERTIES TIMEOUT 1500
                         ENVIRONMENT "${environment};FENCELINE=$<TARGET_FILE:fenceline>")
  endforeach()
endif()
