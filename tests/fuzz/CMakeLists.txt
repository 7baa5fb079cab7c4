add_executable(fuzz_parsers parsers.cc)
target_link_libraries(fuzz_parsers fenceline_model fenceline_results -fsanitize=fuzzer)
