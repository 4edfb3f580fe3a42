<?xml version='1.0' encoding='utf-8'?>
<root>
 <tabbed_widget name="Main Window" parent="main_window">
  <Tab tab_name="Time traces" containers="1">
   <Container>
    <DockSplitter orientation="-" count="4" sizes="0.250;0.250;0.250;0.250">
     <DockArea name="Leg length (m)">
      <plot mode="TimeSeries" style="Lines">
       <curve name="/sim/hop_state/leg_length" color="#1f77b4">
        <transform name="Scale/Offset" alias="length">
         <options time_offset="0.00" value_offset="0" value_scale="1" />
        </transform>
       </curve>
       <curve name="end_0" color="#01ffffff">
        <transform name="Scale/Offset" alias=" ">
         <options time_offset="0.23" value_offset="0" value_scale="1" />
        </transform>
       </curve>
      </plot>
     </DockArea>
     <DockArea name="Leg angle (rad)">
      <plot mode="TimeSeries" style="Lines">
       <curve name="/sim/hop_state/leg_angle" color="#1f77b4">
        <transform name="Scale/Offset" alias="angle">
         <options time_offset="0.00" value_offset="0" value_scale="1" />
        </transform>
       </curve>
       <curve name="/sim/controller_status/touchdown_angle" color="#ff7f0e">
        <transform name="Scale/Offset" alias="aim">
         <options time_offset="0.00" value_offset="0" value_scale="1" />
        </transform>
       </curve>
       <curve name="end_1" color="#01ffffff">
        <transform name="Scale/Offset" alias=" ">
         <options time_offset="0.23" value_offset="0" value_scale="1" />
        </transform>
       </curve>
      </plot>
     </DockArea>
     <DockArea name="Momentum (kg m^2/s)">
      <plot mode="TimeSeries" style="Lines">
       <curve name="/sim/hop_state/momentum" color="#1f77b4">
        <transform name="Scale/Offset" alias="estimate">
         <options time_offset="0.00" value_offset="0" value_scale="1" />
        </transform>
       </curve>
       <curve name="/sim/controller_status/target_momentum" color="#ff7f0e">
        <transform name="Scale/Offset" alias="target">
         <options time_offset="0.00" value_offset="0" value_scale="1" />
        </transform>
       </curve>
       <curve name="end_2" color="#01ffffff">
        <transform name="Scale/Offset" alias=" ">
         <options time_offset="0.23" value_offset="0" value_scale="1" />
        </transform>
       </curve>
      </plot>
     </DockArea>
     <DockArea name="Duty">
      <plot mode="TimeSeries" style="Lines">
       <curve name="/sim/leg_sensors/left/duty" color="#1f77b4">
        <transform name="Scale/Offset" alias="left">
         <options time_offset="0.00" value_offset="0" value_scale="1" />
        </transform>
       </curve>
       <curve name="/sim/leg_sensors/right/duty" color="#ff7f0e">
        <transform name="Scale/Offset" alias="right">
         <options time_offset="0.00" value_offset="0" value_scale="1" />
        </transform>
       </curve>
       <curve name="end_3" color="#01ffffff">
        <transform name="Scale/Offset" alias=" ">
         <options time_offset="0.23" value_offset="0" value_scale="1" />
        </transform>
       </curve>
      </plot>
     </DockArea>
    </DockSplitter>
   </Container>
  </Tab>
  <Tab tab_name="Limit cycle" containers="1">
   <Container>
    <DockSplitter orientation="|" count="2" sizes="0.500;0.500">
     <DockArea name="Leg: rate (dm/s) against length (mm)">
      <plot mode="XYPlot" style="Lines">
       <curve name="leg cycle" curve_x="length_mm" curve_y="leg" color="#1f77b4" />
      </plot>
     </DockArea>
     <DockArea name="Hip: rise (cm/s) against height (mm)">
      <plot mode="XYPlot" style="Lines">
       <curve name="hip cycle" curve_x="height_mm" curve_y="hip" color="#1f77b4" />
      </plot>
     </DockArea>
    </DockSplitter>
   </Container>
  </Tab>
  <Tab tab_name="Hop to hop" containers="1">
   <Container>
    <DockSplitter orientation="-" count="3" sizes="0.333;0.333;0.333">
     <DockArea name="Speed (m/s)">
      <plot mode="TimeSeries" style="Lines">
       <curve name="/sim/hop_state/apex_speed" color="#1f77b4">
        <transform name="Scale/Offset" alias="apex">
         <options time_offset="0.00" value_offset="0" value_scale="1" />
        </transform>
       </curve>
       <curve name="speed_goal" color="#ff7f0e">
        <transform name="Scale/Offset" alias="speed_goal">
         <options time_offset="0.00" value_offset="0" value_scale="1" />
        </transform>
       </curve>
       <curve name="/sim/boom_state/speed" color="#1ac938">
        <transform name="Scale/Offset" alias="boom">
         <options time_offset="0.00" value_offset="0" value_scale="1" />
        </transform>
       </curve>
       <curve name="end_9" color="#01ffffff">
        <transform name="Scale/Offset" alias=" ">
         <options time_offset="0.23" value_offset="0" value_scale="1" />
        </transform>
       </curve>
      </plot>
     </DockArea>
     <DockArea name="Height (m)">
      <plot mode="TimeSeries" style="Lines">
       <curve name="apex_height" color="#1f77b4">
        <transform name="Scale/Offset" alias="apex_height">
         <options time_offset="0.00" value_offset="0" value_scale="1" />
        </transform>
       </curve>
       <curve name="height_goal" color="#ff7f0e">
        <transform name="Scale/Offset" alias="height_goal">
         <options time_offset="0.00" value_offset="0" value_scale="1" />
        </transform>
       </curve>
       <curve name="/sim/boom_state/height" color="#1ac938">
        <transform name="Scale/Offset" alias="boom">
         <options time_offset="0.00" value_offset="0" value_scale="1" />
        </transform>
       </curve>
       <curve name="end_12" color="#01ffffff">
        <transform name="Scale/Offset" alias=" ">
         <options time_offset="0.23" value_offset="0" value_scale="1" />
        </transform>
       </curve>
      </plot>
     </DockArea>
     <DockArea name="Target momentum (kg m^2/s) and gain">
      <plot mode="TimeSeries" style="Lines">
       <curve name="/sim/controller_status/target_momentum" color="#1f77b4">
        <transform name="Scale/Offset" alias="momentum">
         <options time_offset="0.00" value_offset="0" value_scale="1" />
        </transform>
       </curve>
       <curve name="/sim/controller_status/gain" color="#ff7f0e">
        <transform name="Scale/Offset" alias="gain">
         <options time_offset="0.00" value_offset="0" value_scale="1" />
        </transform>
       </curve>
       <curve name="end_13" color="#01ffffff">
        <transform name="Scale/Offset" alias=" ">
         <options time_offset="0.23" value_offset="0" value_scale="1" />
        </transform>
       </curve>
      </plot>
     </DockArea>
    </DockSplitter>
   </Container>
  </Tab>
  <Tab tab_name="Loop health" containers="1">
   <Container>
    <DockSplitter orientation="-" count="1" sizes="1.000">
     <DockArea name="Bus voltage (V) and winding temperature (degC)">
      <plot mode="TimeSeries" style="Lines">
       <curve name="/sim/leg_sensors/bus_voltage" color="#1f77b4">
        <transform name="Scale/Offset" alias="bus">
         <options time_offset="0.00" value_offset="0" value_scale="1" />
        </transform>
       </curve>
       <curve name="/sim/leg_sensors/winding_temperature" color="#ff7f0e">
        <transform name="Scale/Offset" alias="winding">
         <options time_offset="0.00" value_offset="0" value_scale="1" />
        </transform>
       </curve>
       <curve name="end_14" color="#01ffffff">
        <transform name="Scale/Offset" alias=" ">
         <options time_offset="0.23" value_offset="0" value_scale="1" />
        </transform>
       </curve>
      </plot>
     </DockArea>
    </DockSplitter>
   </Container>
  </Tab>
  <currentTabIndex index="0" />
 </tabbed_widget>
 <customMathEquations>
  <snippet name="end_0">
   <function>return value</function>
   <linked_source>/sim/hop_state/leg_length</linked_source>
  </snippet>
  <snippet name="end_1">
   <function>return value</function>
   <linked_source>/sim/controller_status/touchdown_angle</linked_source>
  </snippet>
  <snippet name="end_2">
   <function>return value</function>
   <linked_source>/sim/controller_status/target_momentum</linked_source>
  </snippet>
  <snippet name="end_3">
   <function>return value</function>
   <linked_source>/sim/leg_sensors/right/duty</linked_source>
  </snippet>
  <snippet name="length_mm">
   <function>return 1000 * value</function>
   <linked_source>/sim/hop_state/leg_length</linked_source>
  </snippet>
  <snippet name="leg">
   <function>return 10 * value</function>
   <linked_source>/sim/hop_state/leg_length_rate</linked_source>
  </snippet>
  <snippet name="height_mm">
   <function>return 1000 * value</function>
   <linked_source>/sim/boom_state/height</linked_source>
  </snippet>
  <snippet name="hip">
   <function>return 100 * value</function>
   <linked_source>/sim/boom_state/vertical_speed</linked_source>
  </snippet>
  <snippet name="speed_goal">
   <function>if value ~= 0 then return value end return {}</function>
   <linked_source>/sim/controller_status/target_speed</linked_source>
  </snippet>
  <snippet name="end_9">
   <function>return value</function>
   <linked_source>/sim/boom_state/speed</linked_source>
  </snippet>
  <snippet name="apex_height">
   <function>if value ~= 0 then return value end return {}</function>
   <linked_source>/sim/hop_state/apex_height</linked_source>
  </snippet>
  <snippet name="height_goal">
   <function>if value ~= 0 then return value end return {}</function>
   <linked_source>/sim/controller_status/target_height</linked_source>
  </snippet>
  <snippet name="end_12">
   <function>return value</function>
   <linked_source>/sim/boom_state/height</linked_source>
  </snippet>
  <snippet name="end_13">
   <function>return value</function>
   <linked_source>/sim/controller_status/gain</linked_source>
  </snippet>
  <snippet name="end_14">
   <function>return value</function>
   <linked_source>/sim/leg_sensors/winding_temperature</linked_source>
  </snippet>
 </customMathEquations>
 <use_relative_time_offset enabled="1" />
 <previouslyLoaded_Datafiles>
  <fileInfo filename="simulated_0.mcap" prefix="">
   <plugin ID="DataLoad MCAP">
    <parameters use_timestamp="1" clamp_large_arrays="1" max_array_size="100" selected_topics="/sim/leg_sensors;/sim/hop_state;/sim/controller_status;/sim/boom_state" />
   </plugin>
  </fileInfo>
 </previouslyLoaded_Datafiles>
</root>
