# A test program that opens a pseudo-terminal as a serial port depends on this.
pty_shim_dep = declare_dependency(sources: files('pty-shim.c'), dependencies: dependency('dl'))
