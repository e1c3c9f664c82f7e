<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/io/github/myaku/Myaku/models">
    <file>ppg-bp.json</file>
  </gresource>
</gresources>
