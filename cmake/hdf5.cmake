# The target axil_hdf5. Debian's shared HDF5 loads thirty more libraries, for network storage, which
# take half of axil's start-up. Its archive gives just the parts that are called.
include(CheckCSourceCompiles)
option(AXIL_STATIC_HDF5 "Link HDF5's archive where that works, for a faster start" ON)

pkg_search_module(HDF5 REQUIRED IMPORTED_TARGET hdf5-serial hdf5)
add_library(axil_hdf5 INTERFACE)

find_library(HDF5_ARCHIVE libhdf5.a PATHS ${HDF5_LIBRARY_DIRS} NO_DEFAULT_PATH)
set(hdf5_static ${HDF5_ARCHIVE} sz z m pthread ${CMAKE_DL_LIBS})
if(HDF5_ARCHIVE)
  set(CMAKE_REQUIRED_INCLUDES ${HDF5_INCLUDE_DIRS})
  set(CMAKE_REQUIRED_LIBRARIES ${hdf5_static})
  check_c_source_compiles("#include <hdf5.h>\nint main(void) { return H5open(); }" HDF5_LINKS)
  unset(CMAKE_REQUIRED_INCLUDES)
  unset(CMAKE_REQUIRED_LIBRARIES)
endif()

# The sanitizers know HDF5's own leak by the name of its library.
if(AXIL_STATIC_HDF5 AND HDF5_LINKS AND NOT AXIL_SANITIZE)
  target_include_directories(axil_hdf5 SYSTEM INTERFACE ${HDF5_INCLUDE_DIRS})
  target_link_libraries(axil_hdf5 INTERFACE ${hdf5_static})
else()
  target_link_libraries(axil_hdf5 INTERFACE PkgConfig::HDF5)
endif()
