# One library per directory. A layer links only the layers below it.
function(axil_layer name)
  file(GLOB sources CONFIGURE_DEPENDS ${name}/*.c)
  add_library(axil_${name} STATIC ${sources})
  target_include_directories(axil_${name} PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
  target_link_libraries(axil_${name} PUBLIC ${ARGN} m)
endfunction()

axil_layer(expr)
axil_layer(mesh ${CMAKE_DL_LIBS} OpenMP::OpenMP_C)
axil_layer(io axil_hdf5)
axil_layer(initial axil_expr PkgConfig::GSL OpenMP::OpenMP_C)
axil_layer(horizon axil_mesh PkgConfig::GSL)
axil_layer(evolve axil_expr axil_mesh PkgConfig::GSL PkgConfig::SLEEF OpenMP::OpenMP_C)

# MPI and p4est are in a library that the mesh loads when it first needs them.
if(AXIL_REFINEMENT)
  file(GLOB team_sources CONFIGURE_DEPENDS team/*.c)
  add_library(axil_team MODULE ${team_sources})
  target_include_directories(axil_team PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
  target_include_directories(axil_team SYSTEM PRIVATE ${P4EST_INCLUDE_DIR})
  target_link_libraries(axil_team PRIVATE ${P4EST_LIBRARY} ${P4EST_SC_LIBRARY} MPI::MPI_C m)
  target_compile_definitions(axil_team PRIVATE _GNU_SOURCE)
  set_target_properties(axil_team PROPERTIES PREFIX "" OUTPUT_NAME team C_VISIBILITY_PRESET hidden
                                             INSTALL_RPATH_USE_LINK_PATH ON)
  add_dependencies(axil_mesh axil_team)
  set_property(SOURCE mesh/team.c PROPERTY COMPILE_DEFINITIONS
    AXIL_BUILT_TEAM="$<TARGET_FILE:axil_team>"
    AXIL_INSTALLED_TEAM="$<TARGET_PROPERTY:axil_team,PATH_FROM_EXECUTABLE>")
endif()

# The kernel is compiled once for each instruction set; the program picks one when it starts.
set(AXIL_KERNEL_OPTIONS -ffp-contract=fast -fno-math-errno -fno-trapping-math -fno-signed-zeros)
function(axil_kernel name title)
  add_library(axil_kernel_${name} OBJECT evolve/kernel/instance.c evolve/kernel/paper/instance.c)
  target_include_directories(axil_kernel_${name} PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
  target_link_libraries(axil_kernel_${name} PRIVATE PkgConfig::SLEEF)
  target_compile_definitions(axil_kernel_${name} PRIVATE KERNEL=kernel_${name}
    PAPER_KERNEL=paper_kernel_${name} KERNEL_NAME="${name}" KERNEL_TITLE="${title}")
  target_compile_options(axil_kernel_${name} PRIVATE ${AXIL_KERNEL_OPTIONS} ${ARGN})
  target_sources(axil_evolve PRIVATE $<TARGET_OBJECTS:axil_kernel_${name}>)
endfunction()

if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  set(baseline -mno-avx)
  axil_kernel(avx2 AVX2 -mavx2 -mfma -mno-avx512f -mtune=znver2)
  axil_kernel(avx512 AVX-512 -mavx512f -mavx512dq -mavx512vl -mfma -mtune=icelake-server)
endif()
axil_kernel(baseline baseline ${baseline})
# These are for tests, and round alike: at -O2, gcc 16 changes the last bits even without fused
# multiply-adds. No vector is passed between files, so no ABI matters.
foreach(lanes 2 4 8)
  axil_kernel(generic${lanes} "generic ${lanes}-lane" ${baseline} -DGENERIC_LANES=${lanes} -O1
              -ffp-contract=off -Wno-psabi)
endforeach()

axil_layer(bind axil_evolve axil_horizon axil_initial axil_io PkgConfig::LUA PkgConfig::GSL)
set_property(SOURCE bind/process.c PROPERTY COMPILE_DEFINITIONS _GNU_SOURCE)

include(${PROJECT_SOURCE_DIR}/cmake/precompile.cmake)
file(GLOB shell_sources CONFIGURE_DEPENDS shell/*.c)
add_executable(axil ${shell_sources})
target_link_libraries(axil PRIVATE axil_bind axil_precompiled PkgConfig::READLINE)
target_compile_definitions(axil PRIVATE AXIL_VERSION="${PROJECT_VERSION}"
                                        AXIL_SOURCE_LUA="${PROJECT_SOURCE_DIR}/lua")
set_target_properties(axil PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
