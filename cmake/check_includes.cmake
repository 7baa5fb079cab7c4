# Fails unless each file under ROOT includes only from its own folder and those before it in FOLDERS,
# and each header opens with a comment that says what it is for.
cmake_minimum_required(VERSION 3.22)

file(GLOB_RECURSE files RELATIVE ${ROOT} ${ROOT}/*.cc ${ROOT}/*.h)
foreach(file ${files})
  cmake_path(GET file PARENT_PATH folder)
  list(FIND FOLDERS "${folder}" rank)
  if(rank LESS 0)
    message(SEND_ERROR "${file}: add its folder to harness/CMakeLists.txt")
    continue()
  endif()
  file(READ ${ROOT}/${file} start LIMIT 3)
  if(file MATCHES "\\.h$" AND NOT start MATCHES "^// ")
    message(SEND_ERROR "${file}: say on its first line what it is for")
  endif()
  file(STRINGS ${ROOT}/${file} lines REGEX "^ *# *include *[\"<].*/")
  foreach(line ${lines})
    string(REGEX MATCH "([\"<])(.*)/" ignored "${line}")
    set(used "${CMAKE_MATCH_2}")
    list(FIND FOLDERS "${used}" its_rank)
    # The frontend and the runtime stand side by side.
    if((its_rank LESS 0 AND CMAKE_MATCH_1 STREQUAL "\"") OR its_rank GREATER rank
       OR (folder MATCHES "^frontend" AND used MATCHES "^runtime"))
      message(SEND_ERROR "${file}: may not use ${used}")
    endif()
  endforeach()
endforeach()
