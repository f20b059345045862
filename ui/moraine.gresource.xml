<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/org/moraine/Moraine/ui">
    <file>style.css</file>
    <file>history-panel.ui</file>
    <file>history-row.ui</file>
    <file>layer-panel.ui</file>
    <file>layer-row.ui</file>
    <file>material-panel.ui</file>
    <file>preferences.ui</file>
    <file>preset-list.ui</file>
    <file>slider-field.ui</file>
    <file>status-bar.ui</file>
    <file>terrain-panel.ui</file>
    <file>tool-panel.ui</file>
    <file>window.ui</file>
  </gresource>
  <gresource prefix="/org/moraine/Moraine/gtk">
    <file>help-overlay.ui</file>
  </gresource>
  <gresource prefix="/org/moraine/Moraine">
    <file>icons/scalable/apps/org.moraine.Moraine.svg</file>
    <file>icons/scalable/actions/moraine-clone-symbolic.svg</file>
    <file>icons/scalable/actions/moraine-dice-symbolic.svg</file>
    <file>icons/scalable/actions/moraine-erase-symbolic.svg</file>
    <file>icons/scalable/actions/moraine-erode-brush-symbolic.svg</file>
    <file>icons/scalable/actions/moraine-fill-symbolic.svg</file>
    <file>icons/scalable/actions/moraine-flatten-symbolic.svg</file>
    <file>icons/scalable/actions/moraine-ground-symbolic.svg</file>
    <file>icons/scalable/actions/moraine-hole-symbolic.svg</file>
    <file>icons/scalable/actions/moraine-layer-symbolic.svg</file>
    <file>icons/scalable/actions/moraine-noise-brush-symbolic.svg</file>
    <file>icons/scalable/actions/moraine-paint-symbolic.svg</file>
    <file>icons/scalable/actions/moraine-pinch-symbolic.svg</file>
    <file>icons/scalable/actions/moraine-raise-symbolic.svg</file>
    <file>icons/scalable/actions/moraine-ramp-symbolic.svg</file>
    <file>icons/scalable/actions/moraine-river-symbolic.svg</file>
    <file>icons/scalable/actions/moraine-road-symbolic.svg</file>
    <file>icons/scalable/actions/moraine-select-symbolic.svg</file>
    <file>icons/scalable/actions/moraine-sharpen-brush-symbolic.svg</file>
    <file>icons/scalable/actions/moraine-smooth-symbolic.svg</file>
    <file>icons/scalable/actions/moraine-smudge-symbolic.svg</file>
    <file>icons/scalable/actions/moraine-stamp-symbolic.svg</file>
    <file>icons/scalable/actions/moraine-terrace-brush-symbolic.svg</file>
    <file>icons/scalable/actions/moraine-thermal-brush-symbolic.svg</file>
    <file>icons/scalable/actions/moraine-tint-symbolic.svg</file>
  </gresource>
</gresources>
