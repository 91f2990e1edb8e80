cmake_minimum_required(VERSION 3.25)
project(railmesh VERSION 1.0.0 LANGUAGES C CXX
        DESCRIPTION "Distributed train control for small railways")

option(RAILMESH_TESTS "Build the unit tests" OFF)
option(RAILMESH_BOARD_ONLY "Build only the two daemons that run on boards" OFF)

include(GNUInstallDirs)
include(cmake/Targets.cmake)

find_package(fmt REQUIRED)
find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(CLI11 REQUIRED)

set(folders domain protocol planner formats logic proto runtime switchbox tcc)
if(NOT RAILMESH_BOARD_ONLY)
  list(APPEND folders dispatch monitor firmware interchange simulator verify rules safety_case web deploy cli bench)
endif()
if(RAILMESH_TESTS)
  enable_testing()
  list(APPEND folders tests)
endif()
foreach(folder IN LISTS folders)
  add_subdirectory(${folder})
endforeach()
include(cmake/Packaging.cmake)
