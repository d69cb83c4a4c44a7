// Bisection on the answer. The weak robots go from the weakest up, each taking the largest toys
// it can lift; the small robots, from the roomiest down, take the rest. The waiting toys are kept
// as counters by size rank, with two levels of bit masks to find the largest.
#include <algorithm>
#include <cstdio>
#include <cstring>
using namespace std;
typedef unsigned long long Mask;

const int ROBOTS = 50176, TOYS = 1000000;
static char text[1 << 25], *cursor = text;
static int A, B, T, X[ROBOTS], Y[ROBOTS], W[TOYS], S[TOYS];
static int firstWeak[TOYS], firstSmall[TOYS], start[ROBOTS], key[TOYS];
static int waiting[ROBOTS];
static Mask word[1024], summary[16];

static int readInt() {
    while (*cursor && *cursor < '0') cursor++;
    int value = 0;
    while (*cursor >= '0') value = value * 10 + (*cursor++ - '0');
    return value;
}

static void readLimits(int *limit, int n) {
    for (int i = 0; i < n; i++) limit[i] = readInt();
    sort(limit, limit + n);
}

// The first robot whose limit is above the value, or n.
static int firstAbove(const int *limit, int n, int value) {
    if (n == 0) return 0;
    int at = 0;
    for (; n > 1; n -= n / 2) at += limit[at + n / 2] <= value ? n / 2 : 0;
    return at + (limit[at] <= value);
}

static void pushGroup(int group) {
    for (int t = start[group]; t < start[group + 1]; t++) {
        int s = key[t];
        waiting[s]++;
        word[s >> 6] |= 1ULL << (s & 63);
        summary[s >> 12] |= 1ULL << (s >> 6 & 63);
    }
}

static int top() {
    for (int h = B / 4096; h >= 0; h--) {
        if (!summary[h]) continue;
        int w = h * 64 + 63 - __builtin_clzll(summary[h]);
        return w * 64 + 63 - __builtin_clzll(word[w]);
    }
    return -1;
}

static void take(long long quota) {
    while (quota > 0) {
        int s = top();
        if (s < 0) return;
        int n = min<long long>(quota, waiting[s]);
        waiting[s] -= n;
        quota -= n;
        if (waiting[s] > 0) return;
        word[s >> 6] &= ~(1ULL << (s & 63));
        if (!word[s >> 6]) summary[s >> 12] &= ~(1ULL << (s >> 6 & 63));
    }
}

static bool feasible(int k) {
    fill(waiting, waiting + B + 1, 0);
    memset(word, 0, sizeof word);
    memset(summary, 0, sizeof summary);
    for (int i = 0, next; i < A; i = next) {
        pushGroup(i);
        // Robots that can lift the same toys work as one.
        next = i + 1;
        while (next < A && start[next] == start[next + 1]) next++;
        take((long long)k * (next - i));
    }
    pushGroup(A);
    for (int j = B - 1; j >= 0; j--) {
        if (top() > j) return false;
        take(k);
    }
    return top() < 0;
}

int main() {
    if (!fread(text, 1, sizeof text - 1, stdin)) return 1;
    A = readInt(), B = readInt(), T = readInt();
    readLimits(X, A);
    readLimits(Y, B);
    for (int t = 0; t < T; t++) W[t] = readInt(), S[t] = readInt();
    bool stuck = false;
    for (int t = 0; t < T; t++) {
        firstWeak[t] = firstAbove(X, A, W[t]);
        firstSmall[t] = firstAbove(Y, B, S[t]);
        stuck |= firstWeak[t] == A && firstSmall[t] == B;
    }
    if (stuck) return puts("-1"), 0;
    int lo = (T + A + B - 1) / (A + B), hi = T;
    for (int t = 0; t < T; t++) start[firstWeak[t]]++;
    for (int i = 0; i <= A; i++) start[i + 1] += start[i];
    for (int t = 0; t < T; t++) key[--start[firstWeak[t]]] = firstSmall[t];
    while (lo < hi) {
        int mid = (lo + hi) / 2;
        if (feasible(mid)) hi = mid;
        else lo = mid + 1;
    }
    printf("%d\n", lo);
}
