# A stage is a folder with one job. It may use only the stages listed with it, and what those use;
# scripts/check_stages.py holds it to that.
#
# It is a library of its own name, unless it is built IN another. A library is compiled as one file,
# so small stages that instantiate the same templates share one.
function(stage name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" IN "")
  set(library fenceline_${name})
  if(arg_IN)
    set(library fenceline_${arg_IN})
  endif()
  set(library_of_${name} ${library} PARENT_SCOPE)
  if(NOT TARGET ${library})
    add_library(${library} STATIC)
  endif()
  file(GLOB sources CONFIGURE_DEPENDS ${name}/*.cc)
  list(FILTER sources EXCLUDE REGEX "/((worker_)?main|cli/command_line|cli/parser)\\.cc$")
  target_sources(${library} PRIVATE ${sources})
  foreach(used ${arg_UNPARSED_ARGUMENTS})
    if(DEFINED library_of_${used})
      set(used ${library_of_${used}})
    endif()
    if(NOT used STREQUAL library)
      target_link_libraries(${library} PUBLIC ${used})
    endif()
  endforeach()
endfunction()

stage(base Threads::Threads)
stage(test base)

# Users' machines also compile these, for boards and emulators, so they use no other library.
stage(record base IN runtime)
stage(job record test IN runtime)
stage(host job IN runtime)
stage(tuner job IN runtime)
stage(engine host tuner IN runtime)
stage(timing engine IN runtime)
stage(exported timing)  # only `fenceline export` links it, but building it gets it checked
set_source_files_properties(exported/simulator_main.cc PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

stage(text base fmt::fmt PkgConfig::yaml IN parse)
stage(table test text IN parse)
stage(syntax table IN parse)
stage(grammar syntax IN parse)
stage(c_library grammar IN parse)
stage(yaml_test c_library IN parse)
stage(litmus_file c_library IN parse)

stage(lower table)
stage(emit host lower)
stage(convert lower yaml_test)
stage(datum test)
stage(binary datum fmt::fmt)
stage(compile binary emit)

stage(cat datum text IN model)
stage(decode binary cat lower IN model)
stage(search decode IN model)
stage(lint search)
stage(direct emit search)
stage(lift compile search)

stage(results host syntax nlohmann_json::nlohmann_json)
stage(print results IN results)

stage(machine host fmt::fmt PkgConfig::hwloc)
stage(select host litmus_file lower yaml_test)
stage(launch emit engine results select IN select)
stage(check lift lint results select IN select)
stage(bench launch lift machine timing benchmark::benchmark ${CMAKE_DL_LIBS})
stage(generate check convert)
stage(profile check IN generate)
stage(campaign bench direct generate)
stage(advise campaign)
stage(present print profile)
stage(cli advise present)

# From 1.8 on, Google Benchmark wants a unit on --benchmark_min_time.
target_compile_definitions(fenceline_bench PRIVATE
                           FENCELINE_COMPILER="${CMAKE_CXX_COMPILER_ID} ${CMAKE_CXX_COMPILER_VERSION}"
                           FENCELINE_MIN_TIME_HAS_UNIT=$<VERSION_GREATER_EQUAL:${benchmark_VERSION},1.8>)

# The counting loops rely on the vectoriser.
target_compile_options(fenceline_runtime PRIVATE -O3)

add_executable(fenceline-worker engine/worker_main.cc)
target_link_libraries(fenceline-worker fenceline_runtime ${CMAKE_DL_LIBS})
set_target_properties(fenceline-worker PROPERTIES
                      RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/libexec/fenceline)

add_executable(fenceline cli/main.cc cli/command_line.cc cli/parser.cc)
target_link_libraries(fenceline fenceline_cli CLI11::CLI11)
add_dependencies(fenceline fenceline-worker)
