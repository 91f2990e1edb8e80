# What `cmake --install` installs, in three components that are also the Debian packages.

set(deploy ${PROJECT_SOURCE_DIR}/deploy)
set(staging ${PROJECT_BINARY_DIR}/packaging)
set(data ${CMAKE_INSTALL_DATADIR}/railmesh)

# A program with its man page and its completion.
function(railmesh_install_program program section component)
  set(page ${staging}/${program}.${section}.gz)
  set(run ${CMAKE_CROSSCOMPILING_EMULATOR} $<TARGET_FILE:${program}>)
  list(JOIN run "]] [[" run)
  install(TARGETS ${program} COMPONENT ${component})
  install(CODE "
    execute_process(COMMAND [[${deploy}/man/from-help]] [[${deploy}/man/${program}.${section}]] [[${run}]]
                    COMMAND gzip -9n OUTPUT_FILE [[${page}]] COMMAND_ERROR_IS_FATAL ANY)"
    COMPONENT ${component})
  install(FILES ${page} DESTINATION ${CMAKE_INSTALL_MANDIR}/man${section} COMPONENT ${component})
  install(FILES ${deploy}/completion/railmesh.bash RENAME ${program}
          DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions COMPONENT ${component})
  string(TOUPPER ${component} upper)
  set(CPACK_RAILMESH_${upper}_PROGRAMS ${CPACK_RAILMESH_${upper}_PROGRAMS}
      ${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/${program} PARENT_SCOPE)
endfunction()

macro(railmesh_install_daemon daemon upper what)
  railmesh_install_program(railmesh-${daemon} 8 ${daemon})
  # The unit names the program by its full path, and the prefix may be chosen as late as the installation.
  install(CODE "
    set(daemon ${daemon})
    set(what [[${what}]])
    cmake_path(ABSOLUTE_PATH CMAKE_INSTALL_PREFIX OUTPUT_VARIABLE bindir)
    cmake_path(APPEND bindir [[${CMAKE_INSTALL_BINDIR}]])
    configure_file([[${deploy}/systemd/railmesh-daemon@.service.in]] [[${staging}/railmesh-${daemon}@.service]] @ONLY)"
    COMPONENT ${daemon})
  install(FILES ${staging}/railmesh-${daemon}@.service DESTINATION lib/systemd/system COMPONENT ${daemon})
  install(FILES ${deploy}/systemd/sysusers.conf RENAME railmesh-${daemon}.conf
          DESTINATION lib/sysusers.d COMPONENT ${daemon})
  set(DAEMON ${daemon})
  foreach(script postinst prerm)
    configure_file(${deploy}/debian/${script}.in ${staging}/${daemon}/${script} @ONLY)
    list(APPEND CPACK_DEBIAN_${upper}_PACKAGE_CONTROL_EXTRA ${staging}/${daemon}/${script})
  endforeach()
  set(CPACK_DEBIAN_${upper}_PACKAGE_DEPENDS systemd)
  set(CPACK_DEBIAN_${upper}_DESCRIPTION "The daemon of a ${what}, for the board that runs it.")
endmacro()

railmesh_install_daemon(switchbox SWITCHBOX "switch box")
railmesh_install_daemon(tcc TCC "train control computer")

if(NOT RAILMESH_BOARD_ONLY)
  railmesh_install_program(railmesh 1 tools)
  railmesh_install_program(railmesh-monitor 8 tools)
  install(DIRECTORY examples ${deploy}/prometheus DESTINATION ${data} COMPONENT tools)
  install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DOCDIR} COMPONENT tools)
  install(FILES README.md DESTINATION ${CMAKE_INSTALL_DOCDIR} COMPONENT tools)
  install(FILES build/cortex-m/railmesh-io.elf build/cortex-m/railmesh-io.bin build/cortex-m/railmesh-io-stm32f407.elf
                build/cortex-m/railmesh-io-stm32f407.bin build/cortex-m/railmesh-io-stm32f407.repl
          DESTINATION ${data}/firmware COMPONENT tools OPTIONAL)
  set(CPACK_DEBIAN_TOOLS_DESCRIPTION "The railmesh command, with the simulator, the verifier and the monitor.")
  set(CPACK_DEBIAN_TOOLS_PACKAGE_DEPENDS
      "railmesh-switchbox (= ${PROJECT_VERSION}), railmesh-tcc (= ${PROJECT_VERSION})")
  set(CPACK_DEBIAN_TOOLS_PACKAGE_SUGGESTS qemu-system-arm)
endif()

set(CPACK_GENERATOR DEB)
set(CPACK_VERBATIM_VARIABLES ON)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "railmesh <railmesh@localhost>" CACHE STRING "The packages' Maintainer field")
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION misc)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
set(CPACK_DEBIAN_TCC_PACKAGE_SUGGESTS gpsd)
if(CMAKE_CROSSCOMPILING)
  set(CPACK_DEBIAN_PACKAGE_ARCHITECTURE arm64)
  set(CPACK_RAILMESH_SHLIBS ${CMAKE_SYSROOT}/shlibs)
  set(CPACK_PROJECT_CONFIG_FILE ${deploy}/debian/CrossDepends.cmake)
else()
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
endif()
include(CPack)
