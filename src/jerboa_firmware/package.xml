<?xml version="1.0"?>
<?xml-model href="http://download.ros.org/schema/package_format3.xsd" schematypens="http://www.w3.org/2001/XMLSchema"?>
<package format="3">
  <name>jerboa_firmware</name>
  <version>0.3.0</version>
  <description>The mainboard's side of the Jerboa serial link, in portable C99.</description>
  <maintainer email="jerboa@example.org">Jerboa maintainers</maintainer>
  <license>Apache-2.0</license>

  <buildtool_depend>ament_cmake</buildtool_depend>

  <test_depend>ament_cmake_pytest</test_depend>
  <test_depend>jerboa_analysis</test_depend>
  <test_depend>jerboa_cli</test_depend>
  <test_depend>jerboa_core</test_depend>
  <test_depend>jerboa_link</test_depend>
  <test_depend>python3-hypothesis</test_depend>

  <export>
    <build_type>ament_cmake</build_type>
  </export>
</package>
