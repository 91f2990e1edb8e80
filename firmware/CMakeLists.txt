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
set(board ${PROJECT_SOURCE_DIR}/board)

# Code for the Cortex-M3 also runs on the M4, so both images share it.
add_library(common OBJECT ${logic} ${board}/main_loop.cpp ${board}/cortex_m.cpp)
target_compile_features(common PUBLIC cxx_std_20)
target_include_directories(common PUBLIC ${PROJECT_SOURCE_DIR}/..)
target_compile_options(common PUBLIC -Wall -Wextra -Wshadow -Wno-missing-field-initializers)

function(add_image name chip)
  add_executable(${name} ${board}/${chip}.cpp)
  set_target_properties(${name} PROPERTIES SUFFIX .elf LINK_DEPENDS "${board}/${chip}.ld;${board}/sections.ld")
  target_link_libraries(${name} PRIVATE common)
  target_link_options(${name} PRIVATE -L${board} -T ${board}/${chip}.ld LINKER:--entry=0,--print-memory-usage)
  add_custom_command(TARGET ${name} POST_BUILD COMMAND ${CMAKE_OBJCOPY} -O binary ${name}.elf ${name}.bin)
endfunction()

add_image(railmesh-io lm3s6965)
add_image(railmesh-io-stm32f407 stm32f407)
configure_file(${board}/stm32f407.repl railmesh-io-stm32f407.repl COPYONLY)
