cmake_minimum_required(VERSION 3.16)
project(jerboa_firmware C)

option(JERBOA_STRICT "Treat warnings as errors" OFF)
option(JERBOA_HARNESS "Build the program through which the tests drive the firmware" OFF)

set(CMAKE_C_STANDARD 99)
set(CMAKE_C_EXTENSIONS OFF)
add_compile_options(-Wall -Wextra -Wpedantic -Wconversion -Wshadow -Wdouble-promotion -Wvla)
if(JERBOA_STRICT)
  add_compile_options(-Werror)
endif()

add_library(jerboa_firmware STATIC src/board.c src/protocol.c src/screen.c)
target_include_directories(jerboa_firmware PUBLIC include)
install(TARGETS jerboa_firmware DESTINATION lib)
install(DIRECTORY include/ DESTINATION include/jerboa_firmware)

if(JERBOA_HARNESS)
  add_executable(harness test/harness.c)
  target_link_libraries(harness jerboa_firmware)
endif()

# ROS is optional: a board's own project builds this with plain CMake.
if(NOT CMAKE_CROSSCOMPILING AND NOT JERBOA_HARNESS)
  find_package(ament_cmake QUIET)
endif()
if(ament_cmake_FOUND)
  if(BUILD_TESTING)
    find_package(ament_cmake_pytest REQUIRED)
    ament_add_pytest_test(firmware test TIMEOUT 600)
  endif()
  ament_package()
endif()
