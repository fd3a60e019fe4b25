# The library axil_precompiled: the Lua modules, compiled during the build.
set(table ${CMAKE_CURRENT_BINARY_DIR}/precompiled_modules.c)
if(CMAKE_CROSSCOMPILING)
  # A Lua for another processor cannot run here. With an empty table, axil parses its files.
  file(CONFIGURE OUTPUT ${table} CONTENT "#include \"shell/precompiled.h\"
const struct precompiled precompiled_modules[] = {{0}};\n")
else()
  add_executable(precompile ${PROJECT_SOURCE_DIR}/src/shell/precompile/precompile.c)
  target_include_directories(precompile PRIVATE ${PROJECT_SOURCE_DIR}/src)
  target_link_libraries(precompile PRIVATE PkgConfig::LUA)
  file(GLOB_RECURSE modules CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/lua/*.lua)
  add_custom_command(OUTPUT ${table} COMMAND precompile ${table} ${modules}
                     DEPENDS precompile ${modules} VERBATIM)
endif()
add_library(axil_precompiled STATIC ${table})
target_include_directories(axil_precompiled PRIVATE ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(axil_precompiled PRIVATE PkgConfig::LUA)
