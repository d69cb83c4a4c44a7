// Union-find with a galloping search. The limits are radix sorted. Toys are taken from the one
// that fewest small robots can carry; each goes to the weakest weak robot with time left, or else
// spills to the small robots. The search doubles its step from the average load, then bisects.
#include <algorithm>
#include <cstdio>
#include <vector>
using namespace std;
typedef long long ll;

static int readInt() {
    int c = getchar_unlocked(), value = 0;
    while (c != EOF && c < '0') c = getchar_unlocked();
    for (; c >= '0'; c = getchar_unlocked()) value = value * 10 + (c - '0');
    return value;
}

static void sortLimits(vector<int> &v) {
    int n = v.size();
    if (n < 2) return;
    vector<int> other(n);
    for (int shift = 0; shift < 33; shift += 11) {
        vector<int> start(2049, 0);
        for (int x : v) start[(x >> shift & 2047) + 1]++;
        for (int d = 0; d < 2048; d++) start[d + 1] += start[d];
        for (int x : v) other[start[x >> shift & 2047]++] = x;
        v.swap(other);
    }
}

// The first of the sorted limits that is above the value.
static int firstAbove(const vector<int> &v, int value) {
    return upper_bound(v.begin(), v.end(), value) - v.begin();
}

struct Toy {
    int first, small;  // its weakest weak robot; how many small robots can carry it
};
static int A, B, T;
static vector<Toy> toys;
static vector<int> parent, load;

static int findFree(int r) {
    while (parent[r] != r) r = parent[r] = parent[parent[r]];
    return r;
}

static bool fits(int k) {
    load.assign(A + 1, 0);
    parent.resize(A + 1);
    for (int r = 0; r <= A; r++) parent[r] = r;
    ll spilled = 0;
    for (int t = 0; t < T; t++) {
        int r = findFree(toys[t].first);
        if (r < A) {
            if (++load[r] == k) parent[r] = r + 1;
        } else if (++spilled > (ll)k * toys[t].small) {
            return false;
        }
    }
    return true;
}

int main() {
    A = readInt(), B = readInt(), T = readInt();
    vector<int> X(A), Y(B), W(T), S(T);
    for (int &x : X) x = readInt();
    for (int &y : Y) y = readInt();
    for (int t = 0; t < T; t++) W[t] = readInt(), S[t] = readInt();
    sortLimits(X);
    sortLimits(Y);

    vector<Toy> ranked(T);
    for (int t = 0; t < T; t++) ranked[t].first = firstAbove(X, W[t]);
    for (int t = 0; t < T; t++) ranked[t].small = B - firstAbove(Y, S[t]);
    for (Toy toy : ranked)
        if (toy.first == A && toy.small == 0) return puts("-1"), 0;

    vector<int> place(B + 2, 0);
    for (Toy toy : ranked) place[toy.small + 1]++;
    for (int b = 0; b <= B; b++) place[b + 1] += place[b];
    toys.resize(T);
    for (Toy toy : ranked) toys[place[toy.small]++] = toy;

    int lo = (T + A + B - 1) / (A + B), hi = lo;
    for (int step = 1; hi < T && !fits(hi); step *= 2) {
        lo = hi + 1;
        hi = min(T, hi + step);
    }
    while (lo < hi) {
        int mid = (lo + hi) / 2;
        if (fits(mid)) hi = mid;
        else lo = mid + 1;
    }
    printf("%d\n", lo);
}
