MEMORY {
  flash (rx) : ORIGIN = 0x08000000, LENGTH = 512K
  ram (rw) : ORIGIN = 0x20000000, LENGTH = 112K
}

INCLUDE sections.ld
