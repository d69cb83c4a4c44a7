// Toys are taken from the largest down, and each goes to the weakest weak robot that can lift it
// and has time left, found by union-find; the others must fit the small robots. The answer is
// found by galloping up from the average load. A bucket index over the limits ranks the toys.
#include <algorithm>
#include <cstdio>
#include <vector>
using namespace std;

static int readInt() {
    int c = getchar_unlocked(), value = 0;
    while (c != EOF && c < '0') c = getchar_unlocked();
    for (; c >= '0'; c = getchar_unlocked()) value = value * 10 + (c - '0');
    return value;
}

struct Fleet {
    static const int BUCKETS = 4096;
    vector<int> limit;
    int start[BUCKETS + 1] = {};
    int low = 0, high = 0, shift = 0;

    int bucket(int value) const { return (value - low) >> shift; }

    void read(int n) {
        limit.resize(n);
        for (int &value : limit) value = readInt();
        if (n == 0) return;
        sort(limit.begin(), limit.end());
        low = limit.front(), high = limit.back();
        while (bucket(high) >= BUCKETS) shift++;
        for (int value : limit) start[bucket(value) + 1]++;
        for (int b = 0; b < BUCKETS; b++) start[b + 1] += start[b];
    }

    // The number of robots that cannot carry this value.
    int rank(int value) const {
        if (value < low) return 0;
        if (value >= high) return limit.size();
        int from = start[bucket(value)], to = start[bucket(value) + 1];
        return upper_bound(limit.begin() + from, limit.begin() + to, value) - limit.begin();
    }
};

static int A, B, T;
static Fleet weak, small;
static vector<int> first;    // the toys of size rank s are first[s] .. first[s + 1] - 1
static vector<int> weights;  // their weight ranks
static int parent[50001];
static int load[50001];

static int findOpen(int r) {
    while (parent[r] != r) r = parent[r] = parent[parent[r]];
    return r;
}

static bool feasible(int k) {
    for (int r = 0; r <= A; r++) parent[r] = r, load[r] = 0;
    int passed = 0;  // toys passed on to the small robots
    for (int s = B; s >= 0; s--) {
        long long room = (long long)k * (B - s);
        for (int t = first[s]; t < first[s + 1]; t++) {
            int r = findOpen(weights[t]);
            if (r == A) passed++;
            else if (++load[r] == k) parent[r] = r + 1;
        }
        if (passed > room) return false;
    }
    return true;
}

int main() {
    A = readInt(), B = readInt(), T = readInt();
    weak.read(A);
    small.read(B);
    vector<int> w(T), s(T);
    for (int t = 0; t < T; t++) {
        int weight = readInt(), size = readInt();
        w[t] = weak.rank(weight);
        s[t] = small.rank(size);
        if (w[t] == A && s[t] == B) return puts("-1"), 0;
    }
    first.assign(B + 2, 0);
    for (int t = 0; t < T; t++) first[s[t]]++;
    for (int j = 0; j <= B; j++) first[j + 1] += first[j];
    weights.resize(T);
    for (int t = T - 1; t >= 0; t--) weights[--first[s[t]]] = w[t];

    int bad = (T - 1) / (A + B);
    int step = 1;
    while (!feasible(bad + step)) bad += step, step *= 2;
    int good = bad + step;
    while (good - bad > 1) {
        int mid = (bad + good) / 2;
        (feasible(mid) ? good : bad) = mid;
    }
    printf("%d\n", good);
}
