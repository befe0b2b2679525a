# make PREFIX=an/install/of/isopeel GODOT_HEADERS=a/copy/of/godot_headers

CFLAGS ?= -O2

bin/libisopeel_godot.so: native.c $(PREFIX)/lib/libisopeel.so.1
	mkdir -p bin
	cp $(PREFIX)/lib/libisopeel.so.1 bin
	$(CC) $(CFLAGS) -std=c11 -shared -fPIC -I$(PREFIX)/include -isystem $(GODOT_HEADERS) native.c \
	    bin/libisopeel.so.1 -Wl,-rpath,'$$ORIGIN' -o $@
