// Bisection over a greedy with a bitset for a priority queue. A table of equally wide buckets
// tells how many robots can carry a toy. Weak robots, weakest first, take the waiting toys that
// fewest small robots can carry; the small robots, largest first, take what they can of the rest.
#include <algorithm>
#include <cstdio>
#include <vector>
using namespace std;
typedef long long ll;

static char buffer[1 << 16];
static size_t at, filled;

static int readChar() {
    if (at == filled) {
        at = 0;
        filled = fread(buffer, 1, sizeof buffer, stdin);
        if (filled == 0) return EOF;
    }
    return buffer[at++];
}

static int readInt() {
    int c = readChar(), value = 0;
    while (c != EOF && c < '0') c = readChar();
    for (; c >= '0'; c = readChar()) value = value * 10 + (c - '0');
    return value;
}

const int BUCKETS = 1 << 16;

struct Limits {
    int n;
    vector<int> v, start;
    int bucket(int x) const { return (ll)(x - v[0]) * BUCKETS / (v[n - 1] - v[0] + 1); }
    explicit Limits(int count) : n(count), v(count), start(BUCKETS + 1, 0) {
        for (int &x : v) x = readInt();
        sort(v.begin(), v.end());
        for (int x : v) start[bucket(x) + 1]++;
        for (int q = 0; q < BUCKETS; q++) start[q + 1] += start[q];
    }
    int able(int value) const {
        if (n == 0 || value >= v[n - 1]) return 0;
        if (value < v[0]) return n;
        int q = bucket(value);
        int from = start[q], length = start[q + 1] - from;
        return v.end() - upper_bound(v.begin() + from, v.begin() + from + length, value);
    }
};

static int A, B, T;
static vector<vector<int>> row;  // by able weak robots: each toy's number of able small robots
static int waiting[1 << 16];
static unsigned long long low[1024], high[16];

static void push(int b) {
    waiting[b]++;
    low[b >> 6] |= 1ULL << (b & 63);
    high[b >> 12] |= 1ULL << (b >> 6 & 63);
}

// Takes up to `room` toys of the classes from 0 to `last`, lowest first; returns how many.
static int take(int room, int last) {
    int taken = 0, tops = B / 4096 + 1;
    for (int h = 0; h < tops; h++)
        while (high[h]) {
            int word = h * 64 + __builtin_ctzll(high[h]);
            int b = word * 64 + __builtin_ctzll(low[word]);
            if (b > last || taken == room) return taken;
            int n = min(room - taken, waiting[b]);
            taken += n;
            if ((waiting[b] -= n) > 0) continue;
            low[word] &= low[word] - 1;
            if (!low[word]) high[h] &= high[h] - 1;
        }
    return taken;
}

// How many toys stay on the floor after k minutes.
static int leftOver(int k) {
    fill(waiting, waiting + B + 1, 0);
    fill(low, low + 1024, 0);
    fill(high, high + 16, 0);
    int done = 0;
    for (int a = A; a >= 0; a--) {
        for (int b : row[a]) push(b);
        if (a > 0) done += take(k, B);
    }
    ll carried = 0;
    for (int b = 0; b <= B; b++) carried = min(carried + take(T, b), (ll)k * b);
    return T - done - carried;
}

int main() {
    A = readInt(), B = readInt(), T = readInt();
    Limits X(A), Y(B);
    row.resize(A + 1);
    for (int t = 0; t < T; t++) {
        int w = readInt(), s = readInt();
        int a = X.able(w), b = Y.able(s);
        if (a == 0 && b == 0) return puts("-1"), 0;
        row[a].push_back(b);
    }
    int lo = 1, hi = T;
    while (lo < hi) {
        int mid = (lo + hi) / 2;
        int left = leftOver(mid);
        if (left <= 0) hi = mid;
        else lo = mid + 1;
    }
    printf("%d\n", lo);
}
