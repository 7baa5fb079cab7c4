# The folders, from the bottom up. Each may include only those before it, or the build fails.
#
# A library is compiled as one file, so small folders that instantiate the same templates share one.
function(library name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "FOLDERS;USES")
  set(folders ${folders} ${arg_FOLDERS} PARENT_SCOPE)
  list(TRANSFORM arg_FOLDERS APPEND /*.cc)
  file(GLOB sources CONFIGURE_DEPENDS ${arg_FOLDERS})
  list(FILTER sources EXCLUDE REGEX "/((worker_)?main|cli/command_line|cli/parser)\\.cc$")
  list(TRANSFORM arg_USES PREPEND fenceline_ REGEX "^[a-z]+$")
  add_library(fenceline_${name} STATIC ${sources})
  target_link_libraries(fenceline_${name} PUBLIC ${arg_USES})
endfunction()

library(base FOLDERS base USES Threads::Threads)
library(ir FOLDERS ir USES base)

# Users' machines also compile these, for boards and emulators, so they use no other library.
library(runtime FOLDERS runtime runtime/tuner runtime/engine runtime/timing USES ir)
library(schedule FOLDERS runtime/schedule USES runtime)
library(exported FOLDERS runtime/exported USES schedule)  # built here only to have it checked
set_source_files_properties(runtime/exported/simulator_main.cc
                            PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

library(frontend FOLDERS frontend/text frontend/common frontend/c frontend/yaml frontend/litmus
                         frontend
        USES ir fmt::fmt PkgConfig::yaml)

library(lower FOLDERS codegen/lower codegen USES frontend runtime)
library(compile FOLDERS codegen/kernel codegen/library codegen/instrument codegen/compile
        USES lower PkgConfig::elfutils)

library(decode FOLDERS checker/values checker/cat checker/decode USES compile)
library(search FOLDERS checker/search USES decode)
library(trust FOLDERS checker/trust checker/library USES ir)
library(hardware FOLDERS checker/emulate checker/hardware USES search)
library(checker FOLDERS checker/protocol checker/lift checker/lint checker/schedules checker/source
                        checker/structure checker
        USES hardware)

# The source checker's worker. It exports the functions that it replaces, and has its own copy of the
# C++ library so that the program's may be any.
list(APPEND folders checker/replay checker/hooks)
set(has_replay 0)
if(EXISTS ${PROJECT_SOURCE_DIR}/asm/${FENCELINE_ARCH}/fibres.h AND NOT FENCELINE_FUZZ)
  set(has_replay 1)
  # The search is compiled with it, so that its calls can be inlined.
  file(GLOB sources CONFIGURE_DEPENDS checker/trust/*.cc checker/protocol/*.cc checker/replay/*.cc
       checker/hooks/*.cc)
  foreach(worker fenceline-replay fenceline-replay-wide)
    add_executable(${worker} ${sources})
    target_compile_options(${worker} PRIVATE -fvisibility=hidden -fno-stack-protector -fno-plt)
    target_link_options(${worker} PRIVATE -static-libstdc++ -rdynamic LINKER:--exclude-libs,ALL,-z,now
                        LINKER:--version-script,${CMAKE_CURRENT_SOURCE_DIR}/checker/hooks/exports.map)
    target_link_libraries(${worker} fenceline_ir -shared-libgcc ${CMAKE_DL_LIBS})
    set_target_properties(${worker} PROPERTIES
                          RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/libexec/fenceline)
    install(TARGETS ${worker} DESTINATION libexec/fenceline)
  endforeach()
  target_compile_options(fenceline-replay PRIVATE -O3)
  target_compile_options(fenceline-replay-wide PRIVATE -O1 -ftree-vectorize -DFENCELINE_MANY_THREADS)
endif()
target_compile_definitions(fenceline_checker PRIVATE FENCELINE_HAS_REPLAY=${has_replay})

library(reporting FOLDERS reporting/results reporting/formats reporting/figures
        USES checker nlohmann_json::nlohmann_json)

library(check FOLDERS commands commands/convert commands/check commands/generate commands/init
        USES reporting schedule PkgConfig::hwloc)
library(bench FOLDERS commands/bench USES check benchmark::benchmark)
library(campaign FOLDERS commands/campaign commands/advise commands/advise/code commands/triage
        USES bench)
library(cli FOLDERS commands/cli USES campaign)

file(GLOB_RECURSE all_files CONFIGURE_DEPENDS *.cc *.h)
add_custom_command(OUTPUT includes.checked DEPENDS ${all_files} CMakeLists.txt VERBATIM
                   COMMAND ${CMAKE_COMMAND} "-DFOLDERS=${folders}" -DROOT=${CMAKE_CURRENT_SOURCE_DIR}
                           -P ${PROJECT_SOURCE_DIR}/cmake/check_includes.cmake
                   COMMAND ${CMAKE_COMMAND} -E touch includes.checked)
add_custom_target(check_includes DEPENDS includes.checked)

# From 1.8 on, Google Benchmark wants a unit on --benchmark_min_time.
target_compile_definitions(fenceline_bench PRIVATE
                           FENCELINE_COMPILER="${CMAKE_CXX_COMPILER_ID} ${CMAKE_CXX_COMPILER_VERSION}"
                           FENCELINE_MIN_TIME_HAS_UNIT=$<VERSION_GREATER_EQUAL:${benchmark_VERSION},1.8>)
target_link_libraries(fenceline_bench PUBLIC ${CMAKE_DL_LIBS})

# These take little of a run's time, and much of the build's.
foreach(name exported bench campaign cli)
  target_compile_options(fenceline_${name} PRIVATE -O1)
endforeach()

# The counting loops rely on the vectoriser.
target_compile_options(fenceline_runtime PRIVATE -O3)

add_executable(fenceline-worker runtime/engine/worker_main.cc)
target_link_libraries(fenceline-worker fenceline_runtime ${CMAKE_DL_LIBS})
set_target_properties(fenceline-worker PROPERTIES
                      RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/libexec/fenceline)

add_executable(fenceline commands/cli/main.cc commands/cli/command_line.cc commands/cli/parser.cc)
target_link_libraries(fenceline fenceline_cli CLI11::CLI11)
add_dependencies(fenceline fenceline-worker check_includes)
if(has_replay)
  add_dependencies(fenceline fenceline-replay fenceline-replay-wide)
endif()
