# Without these, gcc merges the handlers' jumps into a few, which predict badly, and keeps too much in registers across them.
$(BUILD)/obj/vm/exec/interpret.o: ALL_CFLAGS += $(if $(findstring clang,$(CC)),,-fno-gcse -fno-crossjumping -fno-tree-vectorize)
