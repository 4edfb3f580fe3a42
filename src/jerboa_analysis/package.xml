<?xml version="1.0"?>
<?xml-model href="http://download.ros.org/schema/package_format3.xsd" schematypens="http://www.w3.org/2001/XMLSchema"?>
<package format="3">
  <name>jerboa_analysis</name>
  <version>0.3.0</version>
  <description>Bags, hop tables, reports and identification for the Jerboa, without rclpy.</description>
  <maintainer email="jerboa@example.org">Jerboa maintainers</maintainer>
  <license>Apache-2.0</license>

  <exec_depend>jerboa_core</exec_depend>
  <exec_depend>jerboa_msgs</exec_depend>  <!-- its .msg files, for a bag that has no definitions -->
  <exec_depend>mcap-ros2-support</exec_depend>  <!-- for mcap, lz4 and zstandard: no keys -->
  <exec_depend>python3-jinja2</exec_depend>
  <exec_depend>python3-matplotlib</exec_depend>
  <exec_depend>python3-numpy</exec_depend>
  <exec_depend>python3-pil</exec_depend>
  <exec_depend>python3-rosbags-pip</exec_depend>
  <exec_depend>python3-scipy</exec_depend>
  <exec_depend>python3-yaml</exec_depend>

  <test_depend>python3-pytest</test_depend>

  <export>
    <build_type>ament_python</build_type>
  </export>
</package>
