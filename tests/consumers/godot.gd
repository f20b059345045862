# Loads the file $PICTURE as the terrain plugins do, and saves Godot's pixels beside it.
extends SceneTree


func _init() -> void:
	var path := OS.get_environment("PICTURE")
	var image := Image.new()
	var file := File.new()
	if image.load(path) == OK and file.open(path + ".pixels", File.WRITE) == OK:
		file.store_buffer(image.get_data())
		file.close()
		print("loaded %d %d" % [image.get_width(), image.get_height()])
	quit()
