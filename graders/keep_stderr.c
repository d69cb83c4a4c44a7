/* Linked with --wrap into a build with sanitizers. Their reports go to stderr, so a program that
   redirects or closes that stream would hide them. Here such a call only pretends to succeed. */
#include <stdio.h>

#ifdef __cplusplus
extern "C" {
#endif

FILE *__real_freopen(const char *path, const char *mode, FILE *stream);
int __real_fclose(FILE *stream);
int __real_close(int descriptor);
int __real_dup2(int from, int to);

FILE *__wrap_freopen(const char *path, const char *mode, FILE *stream) {
    return stream == stderr ? stream : __real_freopen(path, mode, stream);
}

FILE *__wrap_freopen64(const char *path, const char *mode, FILE *stream) {
    return __wrap_freopen(path, mode, stream);
}

int __wrap_fclose(FILE *stream) {
    return stream == stderr ? 0 : __real_fclose(stream);
}

int __wrap_close(int descriptor) {
    return descriptor == 2 ? 0 : __real_close(descriptor);
}

int __wrap_dup2(int from, int to) {
    return to == 2 ? to : __real_dup2(from, to);
}

#ifdef __cplusplus
}
#endif
