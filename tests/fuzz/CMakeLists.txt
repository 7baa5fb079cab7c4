add_executable(fuzz_parsers parsers.cc)
target_link_libraries(fuzz_parsers fenceline_reporting -fsanitize=fuzzer)
