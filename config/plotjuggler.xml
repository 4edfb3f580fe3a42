<?xml version="1.0" encoding="UTF-8"?>
<!-- For the root namespace; monitor.launch.py adapts it to others. Keep one splitter to a tab:
     PlotJuggler makes no placeholders for the curves of a nested one. -->
<root>
 <tabbed_widget name="Main Window" parent="main_window">
  <Tab tab_name="Time traces" containers="1">
   <Container>
    <DockSplitter orientation="-" count="4" sizes="0.25;0.25;0.25;0.25">
     <DockArea name="Leg length (m)">
      <plot mode="TimeSeries" style="Lines">
       <curve name="/hop_state/leg_length" color="#1f77b4"/>
      </plot>
     </DockArea>
     <DockArea name="Leg angle (rad)">
      <plot mode="TimeSeries" style="Lines">
       <curve name="/hop_state/leg_angle" color="#1f77b4"/>
       <curve name="/controller_status/touchdown_angle" color="#ff7f0e"/>
      </plot>
     </DockArea>
     <DockArea name="Momentum (kg m^2/s)">
      <plot mode="TimeSeries" style="Lines">
       <curve name="/hop_state/momentum" color="#1f77b4"/>
       <curve name="/controller_status/target_momentum" color="#ff7f0e"/>
      </plot>
     </DockArea>
     <DockArea name="Duty">
      <plot mode="TimeSeries" style="Lines">
       <curve name="/leg_sensors/left/duty" color="#1f77b4"/>
       <curve name="/leg_sensors/right/duty" color="#ff7f0e"/>
      </plot>
     </DockArea>
    </DockSplitter>
   </Container>
  </Tab>
  <Tab tab_name="Limit cycle" containers="1">
   <Container>
    <DockSplitter orientation="|" count="2" sizes="0.5;0.5">
     <DockArea name="Leg rate (m/s) against length (m)">
      <plot mode="XYPlot" style="Lines">
       <curve name="/hop_state/leg_length_rate against leg_length" curve_x="/hop_state/leg_length" curve_y="/hop_state/leg_length_rate" color="#1f77b4"/>
      </plot>
     </DockArea>
     <DockArea name="Vertical speed (m/s) against height (m)">
      <plot mode="XYPlot" style="Lines">
       <curve name="/boom_state/vertical_speed against height" curve_x="/boom_state/height" curve_y="/boom_state/vertical_speed" color="#1f77b4"/>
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
       <curve name="/hop_state/apex_speed" color="#1f77b4"/>
       <curve name="/controller_status/target_speed" color="#ff7f0e"/>
       <curve name="/boom_state/speed" color="#1ac938"/>
      </plot>
     </DockArea>
     <DockArea name="Height (m)">
      <plot mode="TimeSeries" style="Lines">
       <curve name="/hop_state/apex_height" color="#1f77b4"/>
       <curve name="/controller_status/target_height" color="#ff7f0e"/>
       <curve name="/boom_state/height" color="#1ac938"/>
      </plot>
     </DockArea>
     <DockArea name="Momentum (kg m^2/s) and gain">
      <plot mode="TimeSeries" style="Lines">
       <curve name="/controller_status/target_momentum" color="#1f77b4"/>
       <curve name="/controller_status/gain" color="#ff7f0e"/>
      </plot>
     </DockArea>
    </DockSplitter>
   </Container>
  </Tab>
  <Tab tab_name="Loop health" containers="1">
   <Container>
    <DockSplitter orientation="-" count="4" sizes="0.25;0.25;0.25;0.25">
     <DockArea name="Sensor rate (Hz)">
      <plot mode="TimeSeries" style="Lines">
       <curve name="/diagnostics/mainboard/motor_bridge: mainboard link/rate (Hz)" color="#1f77b4"/>
      </plot>
     </DockArea>
     <DockArea name="Lost and bunched (%)">
      <plot mode="TimeSeries" style="Lines">
       <curve name="/diagnostics/mainboard/motor_bridge: mainboard link/sensor loss (%)" color="#1f77b4"/>
       <curve name="/diagnostics/mainboard/motor_bridge: mainboard link/command loss (%)" color="#ff7f0e"/>
       <curve name="/diagnostics/mainboard/motor_bridge: mainboard link/bunched (%)" color="#1ac938"/>
      </plot>
     </DockArea>
     <DockArea name="Longest delay (ms)">
      <plot mode="TimeSeries" style="Lines">
       <curve name="/diagnostics/mainboard/motor_bridge: mainboard link/longest delay (ms)" color="#1f77b4"/>
      </plot>
     </DockArea>
     <DockArea name="Bus voltage (V) and winding temperature (degC)">
      <plot mode="TimeSeries" style="Lines">
       <curve name="/leg_sensors/bus_voltage" color="#1f77b4"/>
       <curve name="/leg_sensors/winding_temperature" color="#ff7f0e"/>
      </plot>
     </DockArea>
    </DockSplitter>
   </Container>
  </Tab>
  <currentTabIndex index="0"/>
 </tabbed_widget>
 <use_relative_time_offset enabled="1"/>
 <Plugins>
  <plugin ID="ROS2 Topic Subscriber">
   <use_header_stamp value="true"/>
   <discard_large_arrays value="true"/>
   <max_array_size value="100"/>
   <boolean_strings_to_number value="true"/>
   <remove_suffix_from_strings value="true"/>
   <selected_topics value="/leg_sensors;/hop_state;/controller_status;/boom_state;/diagnostics"/>
  </plugin>
 </Plugins>
 <previouslyLoaded_Streamer name="ROS2 Topic Subscriber"/>
</root>
