# The target axil_hdf5. Many installations have no .pc file, so pkg-config only gives hints. The
# order is HDF5_ROOT, CMAKE_PREFIX_PATH, the CPATH that environment modules set, and the system.
include(CheckCSourceCompiles)
option(AXIL_STATIC_HDF5 "Link HDF5's archive where that works, for a faster start" ON)

if(NOT HDF5_ROOT)
  set(HDF5_ROOT $ENV{HDF5_ROOT})
endif()
# Not cached, so that a change of HDF5_ROOT is obeyed.
foreach(found HDF5_HEADERS HDF5_LIBRARY HDF5_ARCHIVE)
  unset(${found} CACHE)
endforeach()

pkg_search_module(HDF5_PC QUIET hdf5-serial hdf5)
if(HDF5_ROOT)
  find_path(HDF5_HEADERS hdf5.h PATHS ${HDF5_ROOT}/include NO_DEFAULT_PATH
            PATH_SUFFIXES hdf5/serial)
  if(NOT HDF5_HEADERS)
    message(FATAL_ERROR "HDF5_ROOT is ${HDF5_ROOT}, but there is no include/hdf5.h under it")
  endif()
else()
  find_path(HDF5_HEADERS hdf5.h HINTS ENV CPATH ENV C_INCLUDE_PATH ${HDF5_PC_INCLUDE_DIRS})
  if(NOT HDF5_HEADERS)
    message(FATAL_ERROR "HDF5 is missing: install libhdf5-dev, or give -DHDF5_ROOT=/its/prefix")
  endif()
endif()

# The library must be the headers' own.
string(REGEX REPLACE "/include(/.*)?$" "" hdf5_prefix ${HDF5_HEADERS})
set(hdf5_directories ${hdf5_prefix}/lib ${hdf5_prefix}/lib64
                     ${hdf5_prefix}/lib/${CMAKE_LIBRARY_ARCHITECTURE})
if(HDF5_HEADERS IN_LIST HDF5_PC_INCLUDE_DIRS)
  list(PREPEND hdf5_directories ${HDF5_PC_LIBRARY_DIRS})
endif()
find_library(HDF5_LIBRARY hdf5 PATHS ${hdf5_directories} NO_DEFAULT_PATH)
if(NOT HDF5_LIBRARY)
  message(FATAL_ERROR "HDF5's headers are in ${HDF5_HEADERS}, but its library is not beside them")
endif()
get_filename_component(hdf5_directory ${HDF5_LIBRARY} DIRECTORY)

# Debian's shared HDF5 loads thirty more libraries, for network storage, which take half of axil's
# start-up. Its archive gives just the parts that are called.
find_library(HDF5_ARCHIVE libhdf5.a PATHS ${hdf5_directory} NO_DEFAULT_PATH)
set(hdf5_static ${HDF5_ARCHIVE} sz z m pthread ${CMAKE_DL_LIBS})
string(MAKE_C_IDENTIFIER "LINKS_${HDF5_ARCHIVE}" archive_links)
if(HDF5_ARCHIVE)
  set(CMAKE_REQUIRED_INCLUDES ${HDF5_HEADERS})
  set(CMAKE_REQUIRED_LIBRARIES ${hdf5_static})
  check_c_source_compiles("#include <hdf5.h>\nint main(void) { return H5open(); }" ${archive_links})
  unset(CMAKE_REQUIRED_INCLUDES)
  unset(CMAKE_REQUIRED_LIBRARIES)
endif()

add_library(axil_hdf5 INTERFACE)
target_include_directories(axil_hdf5 SYSTEM INTERFACE ${HDF5_HEADERS})
# The sanitizers know HDF5's own leak by the name of its library.
if(AXIL_STATIC_HDF5 AND ${archive_links} AND NOT AXIL_SANITIZE)
  target_link_libraries(axil_hdf5 INTERFACE ${hdf5_static})
else()
  target_link_libraries(axil_hdf5 INTERFACE ${HDF5_LIBRARY})
endif()

file(GLOB hdf5_settings ${HDF5_HEADERS}/H5pubconf*.h)
list(GET hdf5_settings 0 hdf5_settings)
file(STRINGS ${hdf5_settings} hdf5_is_parallel REGEX "^#define H5_HAVE_PARALLEL 1")
if(hdf5_is_parallel)
  find_package(MPI REQUIRED COMPONENTS C)
  target_link_libraries(axil_hdf5 INTERFACE MPI::MPI_C)
endif()

if(NOT HDF5_LIBRARY STREQUAL HDF5_ANNOUNCED)
  message(NOTICE "Using the HDF5 in ${hdf5_directory}; -DHDF5_ROOT=/its/prefix chooses another")
  set(HDF5_ANNOUNCED ${HDF5_LIBRARY} CACHE INTERNAL "")
endif()
