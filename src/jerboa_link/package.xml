<?xml version="1.0"?>
<?xml-model href="http://download.ros.org/schema/package_format3.xsd" schematypens="http://www.w3.org/2001/XMLSchema"?>
<package format="3">
  <name>jerboa_link</name>
  <version>0.3.0</version>
  <description>The serial link to the mainboard of a Jerboa, and a simulated board, free of ROS.</description>
  <maintainer email="jerboa@example.org">Jerboa maintainers</maintainer>
  <license>Apache-2.0</license>

  <exec_depend>jerboa_core</exec_depend>
  <exec_depend>python-cobs-pip</exec_depend>
  <exec_depend>python3-serial</exec_depend>

  <test_depend>python3-hypothesis</test_depend>
  <test_depend>python3-pytest</test_depend>

  <export>
    <build_type>ament_python</build_type>
  </export>
</package>
