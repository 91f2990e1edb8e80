# How every target of the project is compiled.

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")

add_library(railmesh_options INTERFACE)
target_include_directories(railmesh_options INTERFACE ${PROJECT_SOURCE_DIR})
# The standard library checks its indices and optionals in every build, so that a board stops on a bad one.
target_compile_definitions(railmesh_options INTERFACE RAILMESH_VERSION="${PROJECT_VERSION}" _GLIBCXX_ASSERTIONS)
# Without fused multiply-add, arm64 and amd64 compute the same plan from the same scenario.
target_compile_options(railmesh_options INTERFACE
  -Wall -Wextra -Wshadow -Werror=switch -Wno-missing-field-initializers -ffp-contract=off
  # g++ takes the sources of a unity build for headers, in which anonymous types would be a mistake.
  $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>
  # g++ 12 reports these inside the standard library, on correct code.
  $<$<CXX_COMPILER_ID:GNU>:-Wno-restrict -Wno-maybe-uninitialized>)

# railmesh_library(NAME [SOURCES file...] [USES target...])
# The static library railmesh_NAME. Without SOURCES it takes every .cpp file of the current folder.
function(railmesh_library name)
  cmake_parse_arguments(arg "" "" "SOURCES;USES" ${ARGN})
  if(NOT arg_SOURCES)
    file(GLOB arg_SOURCES CONFIGURE_DEPENDS *.cpp)
  endif()
  add_library(railmesh_${name} STATIC ${arg_SOURCES})
  target_link_libraries(railmesh_${name} PUBLIC railmesh_options ${arg_USES})
endfunction()

# Adds each subfolder that is a target of its own.
function(railmesh_subfolders)
  file(GLOB lists CONFIGURE_DEPENDS */CMakeLists.txt)
  foreach(list IN LISTS lists)
    cmake_path(GET list PARENT_PATH folder)
    add_subdirectory(${folder})
  endforeach()
endfunction()
