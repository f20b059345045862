<?xml version="1.0" encoding="UTF-8"?>
<schemalist>
  <schema id="org.moraine.Moraine" path="/org/moraine/Moraine/">
    <key name="style" type="s">
      <choices>
        <choice value="system"/>
        <choice value="light"/>
        <choice value="dark"/>
      </choices>
      <default>'dark'</default>
      <summary>Light or dark controls</summary>
    </key>
    <key name="quality" type="s">
      <choices>
        <choice value="automatic"/>
        <choice value="fast"/>
        <choice value="balanced"/>
        <choice value="fine"/>
      </choices>
      <default>'automatic'</default>
      <summary>How well the view draws; automatic follows the time that frames take</summary>
    </key>
    <key name="undo-megabytes" type="i">
      <range min="16" max="1048576"/>
      <default>4096</default>
      <summary>How much each window may keep for undo, in memory or on disk</summary>
    </key>
    <key name="limit-memory" type="b">
      <default>false</default>
      <summary>Whether memory-megabytes holds, in place of a limit that follows the machine</summary>
    </key>
    <key name="memory-megabytes" type="i">
      <range min="16" max="1048576"/>
      <default>2048</default>
      <summary>The most memory for tiles; the rest waits on disk</summary>
    </key>
    <key name="window-size" type="(ii)">
      <default>(1360, 820)</default>
      <summary>The size of the window last closed</summary>
    </key>
    <key name="window-maximized" type="b">
      <default>false</default>
      <summary>Whether the window last closed was maximised</summary>
    </key>
    <key name="recent-files" type="as">
      <default>[]</default>
      <summary>The URIs of the files last opened or saved, newest first</summary>
    </key>
    <key name="last-folder" type="s">
      <default>''</default>
      <summary>The URI of the folder that file choosers start in</summary>
    </key>
  </schema>
</schemalist>
