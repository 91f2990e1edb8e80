# Within the main build this is the firmware's logic, for the tests on the host. On its own, with the
# cortex-m preset, it is the image.
cmake_minimum_required(VERSION 3.25)

if(COMMAND railmesh_library)
  railmesh_library(firmware)
  set_target_properties(railmesh_firmware PROPERTIES EXCLUDE_FROM_ALL ON)
  return()
endif()

project(railmesh-firmware LANGUAGES CXX)

file(GLOB logic CONFIGURE_DEPENDS *.cpp)
set(memory_map ${PROJECT_SOURCE_DIR}/board/lm3s6965.ld)
add_executable(railmesh-io ${logic} board/main_loop.cpp board/lm3s6965.cpp)
set_target_properties(railmesh-io PROPERTIES SUFFIX .elf CXX_STANDARD 20 LINK_DEPENDS ${memory_map})
target_include_directories(railmesh-io PRIVATE ${PROJECT_SOURCE_DIR}/..)
target_compile_options(railmesh-io PRIVATE -Wall -Wextra -Wshadow -Wno-missing-field-initializers)
target_link_options(railmesh-io PRIVATE -T ${memory_map} LINKER:--entry=0,--print-memory-usage)
add_custom_command(TARGET railmesh-io POST_BUILD
  COMMAND ${CMAKE_OBJCOPY} -O binary railmesh-io.elf railmesh-io.bin)
