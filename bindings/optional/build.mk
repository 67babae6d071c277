LIBS_editor = -ledit
