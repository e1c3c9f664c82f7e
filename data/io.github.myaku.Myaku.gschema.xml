<?xml version="1.0" encoding="UTF-8"?>
<schemalist gettext-domain="myaku">
  <schema id="io.github.myaku.Myaku" path="/io/github/myaku/Myaku/">
    <key name="window-size" type="(ii)">
      <default>(1360, 800)</default>
      <summary>Width and height of the window</summary>
    </key>
    <key name="window-maximized" type="b">
      <default>false</default>
      <summary>Whether the window is maximized</summary>
    </key>
    <key name="style" type="s">
      <choices>
        <choice value="system"/>
        <choice value="light"/>
        <choice value="dark"/>
      </choices>
      <default>'system'</default>
      <summary>Light or dark style</summary>
    </key>
    <key name="last-sensor" type="s">
      <default>''</default>
      <summary>Address of the device used last</summary>
    </key>
    <key name="last-folder" type="s">
      <default>''</default>
      <summary>URI of the folder in which a file was last opened or saved</summary>
    </key>
    <key name="sweep-speed" type="d">
      <range min="6.25" max="50"/>
      <default>25</default>
      <summary>Sweep speed in mm/s</summary>
    </key>
    <key name="ecg-scale" type="d">
      <range min="0" max="40"/>
      <default>0</default>
      <summary>ECG scale in mm/mV, or 0 to fit the lane</summary>
    </key>
    <key name="mains-filter" type="i">
      <range min="0" max="60"/>
      <default>0</default>
      <summary>Mains frequency in Hz to filter from the display, or 0 for none</summary>
    </key>
  </schema>
</schemalist>
