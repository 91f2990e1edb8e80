SECTIONS {
  .text : {
    LONG(stack_top)
    KEEP(*(.vectors))
    *(.text*) *(.rodata*)
  } > flash
  .ARM.exidx : { *(.ARM.exidx*) } > flash
  .init_array : { KEEP(*(.init_array*)) } > flash

  /* The stack lies lowest, so that an overflow faults instead of overwriting the counters. */
  .stack (NOLOAD) : { . += 4K; stack_top = .; } > ram
  .data : ALIGN(4) { data_begin = .; *(.data*) . = ALIGN(4); data_end = .; } > ram AT > flash
  .bss : ALIGN(4) { bss_begin = .; *(.bss*) *(COMMON) . = ALIGN(4); bss_end = .; } > ram
  data_image = LOADADDR(.data);
}

ASSERT(SIZEOF(.init_array) == 0, "nothing runs the constructors of global objects")
ASSERT(!DEFINED(malloc) && !DEFINED(_malloc_r), "the firmware must not use the heap")
ASSERT(!DEFINED(__cxa_throw), "the firmware must not throw")
