<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/org/moraine/Moraine/presets">
    <file>MoraineImport.cs</file>
    <file>index.html</file>
  </gresource>
</gresources>
