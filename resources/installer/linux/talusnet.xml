<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-talusnet-study">
    <comment>Talusnet study</comment>
    <sub-class-of type="application/vnd.sqlite3"/>
    <icon name="talusnet"/>
    <glob pattern="*.talus"/>
  </mime-type>
</mime-info>
