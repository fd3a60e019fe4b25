cmake_minimum_required(VERSION 3.20)
project(axil VERSION 0.1.0 LANGUAGES C
        DESCRIPTION "A workbench for Einstein's equations in axisymmetry")

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
option(AXIL_WERROR "Treat compiler warnings as errors" OFF)
option(AXIL_SANITIZE "Build with AddressSanitizer and UBSan" OFF)
option(AXIL_REFINEMENT "Build mesh refinement, if MPI and p4est are found" ON)

set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

add_compile_definitions(_DEFAULT_SOURCE)
add_compile_options(-Wall -Wextra -Wconversion -Wshadow -Wstrict-prototypes -Wmissing-prototypes
                    -Wundef -Wwrite-strings -Wvla)
if(CMAKE_C_COMPILER_ID MATCHES "Clang")
  # In C an enumeration is how an integer constant gets a name.
  add_compile_options(-Wno-enum-conversion)
endif()
if(AXIL_WERROR)
  add_compile_options(-Werror)
endif()
if(AXIL_SANITIZE)
  # At -O3 the instrumented kernels take four times as long to compile.
  add_compile_options(-O1 -g1 -fsanitize=address,undefined,float-cast-overflow
                      -fno-sanitize-recover=all -fno-omit-frame-pointer)
  add_link_options(-fsanitize=address,undefined)
endif()

find_package(OpenMP REQUIRED COMPONENTS C)
find_package(PkgConfig REQUIRED)
pkg_search_module(LUA REQUIRED IMPORTED_TARGET lua5.4 lua-5.4 lua54 lua)
if(NOT LUA_VERSION MATCHES "^5\\.4")
  unset(LUA_FOUND CACHE) # or the next run would not look again
  message(FATAL_ERROR "axil needs Lua 5.4, and found only ${LUA_VERSION}: install liblua5.4-dev, "
                      "or lua=5.4 from conda-forge")
endif()
# Another library's prefix may hold another Lua's headers.
include_directories(SYSTEM BEFORE ${LUA_INCLUDE_DIRS})
include(src/io/hdf5.cmake)
pkg_check_modules(READLINE REQUIRED IMPORTED_TARGET readline)
pkg_check_modules(GSL REQUIRED IMPORTED_TARGET gsl)
pkg_check_modules(SLEEF REQUIRED IMPORTED_TARGET sleef)
if(AXIL_REFINEMENT)
  find_package(MPI QUIET COMPONENTS C)
  find_path(P4EST_INCLUDE_DIR p4est.h)
  find_library(P4EST_LIBRARY p4est)
  find_library(P4EST_SC_LIBRARY sc)
  if(NOT (MPI_C_FOUND AND P4EST_INCLUDE_DIR AND P4EST_LIBRARY AND P4EST_SC_LIBRARY))
    message(NOTICE "MPI or p4est is missing, so mesh refinement is left out "
                   "(install libopenmpi-dev and libp4est-dev)")
    set(AXIL_REFINEMENT OFF)
  endif()
endif()

add_subdirectory(src)
include(src/install.cmake)

enable_testing()
add_subdirectory(tests)
