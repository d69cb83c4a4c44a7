/* The function interface of IOI 2013 "Robots". */
#ifndef ROBOJUDGE_ROBOTS_H
#define ROBOJUDGE_ROBOTS_H

/* The judge sets this for a putaway that is static, inline or takes const arrays. */
#ifndef ROBOJUDGE_NO_DECLARATION

#ifdef __cplusplus
extern "C"
#endif
/* int putaway(int A, int B, int T, int X[], int Y[], int W[], int S[]);
   spelled so that no macro called int, X or Y can change it. */
signed putaway(signed, signed, signed, signed[], signed[], signed[], signed[]);

#endif
#endif
