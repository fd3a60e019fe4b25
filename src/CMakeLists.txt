# One library per directory. A layer links only the layers below it.
function(axil_layer name)
  file(GLOB sources CONFIGURE_DEPENDS ${name}/*.c)
  list(FILTER sources EXCLUDE REGEX "/(instance|passes)\\.c$") # see axil_kernel
  add_library(axil_${name} STATIC ${sources})
  target_include_directories(axil_${name} PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
  target_link_libraries(axil_${name} PUBLIC ${ARGN} m)
endfunction()

axil_layer(system OpenMP::OpenMP_C)
set_property(SOURCE system/process.c PROPERTY COMPILE_DEFINITIONS _GNU_SOURCE)
axil_layer(io axil_hdf5)
axil_layer(expr)
axil_layer(initial axil_expr PkgConfig::GSL OpenMP::OpenMP_C)
axil_layer(mesh axil_system ${CMAKE_DL_LIBS})
axil_layer(horizon axil_mesh PkgConfig::GSL)
axil_layer(excision axil_mesh PkgConfig::GSL)
axil_layer(kernel axil_expr axil_mesh PkgConfig::SLEEF)
axil_layer(hierarchy axil_kernel axil_excision)
axil_layer(sample axil_hierarchy)
axil_layer(refine axil_sample)
axil_layer(evolve axil_refine)
axil_layer(paper axil_evolve)
axil_layer(bind axil_paper axil_horizon axil_initial axil_io PkgConfig::LUA)
axil_layer(parallel axil_bind)

# MPI and p4est are in a library that the mesh loads when it first needs them.
if(AXIL_REFINEMENT)
  file(GLOB mpi_sources CONFIGURE_DEPENDS parallel/mpi/*.c)
  add_library(axil_mpi MODULE ${mpi_sources})
  target_include_directories(axil_mpi PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
  target_include_directories(axil_mpi SYSTEM PRIVATE ${P4EST_INCLUDE_DIR})
  target_link_libraries(axil_mpi PRIVATE ${P4EST_LIBRARY} ${P4EST_SC_LIBRARY} MPI::MPI_C m)
  target_compile_definitions(axil_mpi PRIVATE _GNU_SOURCE)
  set_target_properties(axil_mpi PROPERTIES PREFIX "" OUTPUT_NAME mpi C_VISIBILITY_PRESET hidden
                                             INSTALL_RPATH_USE_LINK_PATH ON)
  add_dependencies(axil_mesh axil_mpi)
  set_property(SOURCE mesh/ranks.c PROPERTY COMPILE_DEFINITIONS
    AXIL_BUILT_MPI="$<TARGET_FILE:axil_mpi>"
    AXIL_INSTALLED_MPI="$<TARGET_PROPERTY:axil_mpi,PATH_FROM_EXECUTABLE>")
endif()

# The kernel is compiled once for each instruction set; the program picks one when it starts.
set(AXIL_KERNEL_OPTIONS -ffp-contract=fast -fno-math-errno -fno-trapping-math -fno-signed-zeros)
function(axil_kernel name title)
  add_library(axil_kernel_${name} OBJECT kernel/instance.c paper/passes.c)
  target_include_directories(axil_kernel_${name} PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
  target_link_libraries(axil_kernel_${name} PRIVATE PkgConfig::SLEEF)
  target_compile_definitions(axil_kernel_${name} PRIVATE KERNEL=kernel_${name}
    PAPER_KERNEL=paper_kernel_${name} KERNEL_NAME="${name}" KERNEL_TITLE="${title}")
  target_compile_options(axil_kernel_${name} PRIVATE ${AXIL_KERNEL_OPTIONS} ${ARGN})
  set(objects $<TARGET_OBJECTS:axil_kernel_${name}>)
  target_sources(axil_kernel PRIVATE $<FILTER:${objects},INCLUDE,instance\\.c[^/]*$>)
  target_sources(axil_paper PRIVATE $<FILTER:${objects},INCLUDE,passes\\.c[^/]*$>)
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

include(shell/precompile/precompile.cmake)
file(GLOB shell_sources CONFIGURE_DEPENDS shell/*.c)
add_executable(axil ${shell_sources})
target_link_libraries(axil PRIVATE axil_parallel axil_precompiled PkgConfig::READLINE)
target_compile_definitions(axil PRIVATE AXIL_VERSION="${PROJECT_VERSION}"
                                        AXIL_SOURCE_LUA="${PROJECT_SOURCE_DIR}/lua")
set_target_properties(axil PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
