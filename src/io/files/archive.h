/* ZIP, tar and 7z files, and single files under gzip, bzip2, xz or Zstandard. Readers jump about in their
 * files, so these are unpacked into a spool first. */
#pragma once

#include "io/files/collection.h"

bool mrn_archive_recognize(const MrnSource *source);
bool mrn_path_names_archive(const char *path);

/* Adds what the archives in the collection hold, and what those in them hold. */
bool mrn_collection_unpack(MrnCollection *collection, MrnProgress *progress, GError **error);
