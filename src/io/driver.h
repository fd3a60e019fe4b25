/* Lets HDF5 work on a descriptor of ours.
 *
 * HDF5 cannot close a file after a failed write, and crashes on it later. So this driver keeps the
 * failure to itself, and the caller looks for it. It also takes no locks, so that no reader of a
 * file can stand in a run's way. */
#pragma once

#include <hdf5.h>

struct channel {
    int descriptor;
    int failure; /* the errno of the first transfer that failed, or 0 */
};

/* Sets the driver on a list of file access properties. The channel must outlive the file. */
herr_t driver_select(hid_t access, struct channel *channel);
