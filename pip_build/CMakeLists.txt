# What `pip install .` adds to the Python packages: the generated messages, and the ament index,
# share/ and lib/ folders that colcon would install. At the root, it would hide src/ from colcon.
cmake_minimum_required(VERSION 3.22)
project(jerboa NONE)
include(ExternalProject)

cmake_path(GET PROJECT_SOURCE_DIR PARENT_PATH root)
set(stage "${PROJECT_BINARY_DIR}/stage")

# In an isolated build the ROS wheels are under a temporary prefix, not under sys.prefix.
execute_process(
  COMMAND "${Python_EXECUTABLE}" -c "from importlib.metadata import distribution
print(distribution('ros-ament-package').locate_file('../../..').resolve(), end='')"
  OUTPUT_VARIABLE ros_prefix
  COMMAND_ERROR_IS_FATAL ANY)
set(on_wheels "${CMAKE_COMMAND}" -E env "AMENT_PREFIX_PATH=${ros_prefix}"
    "CMAKE_PREFIX_PATH=${ros_prefix}" "${CMAKE_COMMAND}")

foreach(source "${root}/src/jerboa_msgs" "${PROJECT_SOURCE_DIR}/tf2_msgs")
  cmake_path(GET source FILENAME package)
  ExternalProject_Add(${package}
    SOURCE_DIR "${source}"
    CMAKE_COMMAND ${on_wheels}
    CMAKE_ARGS
      -Wno-dev
      -DBUILD_TESTING=OFF
      -DCMAKE_BUILD_TYPE=Release
      "-DCMAKE_INSTALL_PREFIX=${stage}"
      -DCMAKE_INSTALL_MESSAGE=NEVER
      "-DCMAKE_MAKE_PROGRAM=${CMAKE_MAKE_PROGRAM}"
      "-DCMAKE_PROJECT_INCLUDE=${PROJECT_SOURCE_DIR}/ros_wheels.cmake"
      "-DPython3_EXECUTABLE=${Python_EXECUTABLE}"
      -DPYTHON_INSTALL_DIR=python
    BUILD_COMMAND ${on_wheels} --build .
    BUILD_ALWAYS ON
    USES_TERMINAL_BUILD ON)  # one package at a time: each already uses every core
  install(DIRECTORY "${stage}/python/${package}" DESTINATION . COMPONENT messages
          PATTERN "*.c" EXCLUDE PATTERN __pycache__ EXCLUDE)
endforeach()
install(DIRECTORY "${stage}/lib" "${stage}/share" DESTINATION "${SKBUILD_DATA_DIR}"
        COMPONENT messages PATTERN cmake EXCLUDE PATTERN parent_prefix_path EXCLUDE)

set(share "${SKBUILD_DATA_DIR}/share")
file(TOUCH "${PROJECT_BINARY_DIR}/marker")
foreach(package jerboa_analysis jerboa_bringup jerboa_cli jerboa_core jerboa_link jerboa_nodes)
  string(APPEND source_folders "${root}/src/${package}\n")
  install(FILES "${root}/src/${package}/package.xml" DESTINATION "${share}/${package}")
  install(FILES "${PROJECT_BINARY_DIR}/marker" RENAME ${package}
          DESTINATION "${share}/ament_index/resource_index/packages")
endforeach()
# Whole folders, not a list of files, so that a module can be added or moved with no reinstall.
if(SKBUILD_STATE STREQUAL "editable")
  file(WRITE "${PROJECT_BINARY_DIR}/jerboa_sources.pth" "${source_folders}")
  install(FILES "${PROJECT_BINARY_DIR}/jerboa_sources.pth" DESTINATION .)
endif()
install(DIRECTORY "${root}/config" "${root}/launch" "${root}/src/jerboa_bringup/urdf"
        DESTINATION "${share}/jerboa_bringup" OPTIONAL PATTERN __pycache__ EXCLUDE)

# `ros2 run` and launch_ros look for a package's executables in lib/<package>.
function(install_node package node)
  configure_file(node.in "${package}/${node}" @ONLY)
  install(PROGRAMS "${PROJECT_BINARY_DIR}/${package}/${node}" COMPONENT nodes
          DESTINATION "${SKBUILD_DATA_DIR}/lib/${package}")
endfunction()

file(STRINGS "${root}/src/jerboa_nodes/setup.cfg" entry_points REGEX ":main$")
foreach(entry_point IN LISTS entry_points)
  string(REGEX MATCH "[a-z_]+" node "${entry_point}")
  install_node(jerboa_nodes ${node})
endforeach()
install_node(jerboa_cli bag_player)
