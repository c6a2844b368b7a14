<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-tmadesk">
    <comment>tmadesk project</comment>
    <sub-class-of type="application/json"/>
    <icon name="tmadesk"/>
    <glob pattern="*.tmadesk"/>
  </mime-type>
</mime-info>
