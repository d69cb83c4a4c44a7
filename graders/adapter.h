/* Included at the end of a C or C++ submission, where putaway is in sight whatever its linkage.
   The submission's macros are still in force, hence the long names. */
#undef int
#undef signed

#ifdef __cplusplus
extern "C"
#else
#pragma GCC diagnostic error "-Wincompatible-pointer-types"
/* Without this, an inline function in C need not exist to be called. */
extern __typeof__(putaway) putaway;
#endif
int robojudge_putaway(const int *robojudge_counts, int **robojudge_arrays) {
    return putaway(robojudge_counts[0], robojudge_counts[1], robojudge_counts[2],
                   robojudge_arrays[0], robojudge_arrays[1], robojudge_arrays[2],
                   robojudge_arrays[3]);
}
