# cmake --install, and the .deb that cpack makes from it.
include(GNUInstallDirs)
set(axil_data ${CMAKE_INSTALL_DATADIR}/axil)

# The executable looks for its Lua files relative to itself, so an installed tree can be moved.
file(RELATIVE_PATH lua_from_executable ${CMAKE_INSTALL_FULL_BINDIR}
     ${CMAKE_INSTALL_FULL_DATADIR}/axil/lua)
target_compile_definitions(axil PRIVATE AXIL_INSTALLED_LUA="${lua_from_executable}")

configure_file(docs/axil.1.in axil.1 @ONLY)

install(TARGETS axil)
if(AXIL_REFINEMENT)
  file(RELATIVE_PATH mpi_from_executable ${CMAKE_INSTALL_FULL_BINDIR}
       ${CMAKE_INSTALL_FULL_LIBDIR}/axil/mpi.so)
  set_target_properties(axil_mpi PROPERTIES PATH_FROM_EXECUTABLE ${mpi_from_executable})
  install(TARGETS axil_mpi DESTINATION ${CMAKE_INSTALL_LIBDIR}/axil)
endif()
install(FILES ${PROJECT_BINARY_DIR}/axil.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(DIRECTORY lua DESTINATION ${axil_data} FILES_MATCHING PATTERN "*.lua")
# Not under share/doc, which container images tell dpkg to leave out.
install(DIRECTORY examples DESTINATION ${axil_data} REGEX "\\.(h5|xmf)$" EXCLUDE)
install(DIRECTORY docs/ DESTINATION ${CMAKE_INSTALL_DOCDIR} PATTERN "*.in" EXCLUDE)

set(CPACK_GENERATOR DEB)
set(CPACK_VERBATIM_VARIABLES ON)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The axil project")
set(CPACK_PACKAGE_DESCRIPTION
    "Evolves axisymmetric spacetimes with a scalar field in 4 to 10 dimensions.
Gauges, initial data and analysis are written in Lua, in scripts or at a prompt.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "gnuplot-nox | gnuplot, fonts-dejavu-core")
include(CPack)
