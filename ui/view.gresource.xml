<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/org/moraine/Moraine/ui">
    <file>view-menu.ui</file>
    <file>viewport.ui</file>
  </gresource>
</gresources>
