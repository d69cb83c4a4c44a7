// Hall's condition with Newton's method. A toy that a weak and b small robots can carry lies in
// row a and column b. k minutes suffice if no corner (i, j) holds more than k * (i + j) toys.
// A sweep over the rows with a prefix-sum tree finds the most overfull corner, k rises until
// that corner fits, and the next sweep only has to look inside it.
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

static vector<int> readLimits(int n) {
    vector<int> v(n);
    for (int &x : v) x = readInt();
    sort(v.begin(), v.end());
    return v;
}

// How many of the sorted limits are above the value.
static int able(const vector<int> &v, int value) {
    return v.end() - upper_bound(v.begin(), v.end(), value);
}

struct Tree {
    int size;
    vector<ll> sum, best;
    Tree(int cols, ll k) {
        size = 1;
        while (size <= cols) size *= 2;
        sum.assign(2 * size, 0);
        for (int j = 1; j < size; j++) sum[size + j] = -k;
        best = sum;
        for (int p = size - 1; p >= 1; p--) pull(p);
    }
    void pull(int p) {
        sum[p] = sum[2 * p] + sum[2 * p + 1];
        best[p] = max(best[2 * p], sum[2 * p] + best[2 * p + 1]);
    }
    void add(int j) {
        int p = size + j;
        best[p] = ++sum[p];
        while (p /= 2) pull(p);
    }
    int bestColumn() const {
        int p = 1;
        while (p < size) p = best[p] == best[2 * p] ? 2 * p : 2 * p + 1;
        return p - size;
    }
};

struct Corner {
    ll excess;
    int i, j;
};
static vector<vector<int>> row;

static Corner worst(ll k, int rows, int cols) {
    Tree tree(cols, k);
    Corner found = {0, 0, 0};
    for (int i = 0; i <= rows; i++) {
        for (int j : row[i])
            if (j <= cols) tree.add(j);
        ll excess = tree.best[1] - k * i;
        if (excess > found.excess) found = {excess, i, tree.bestColumn()};
    }
    return found;
}

int main() {
    int A = readInt(), B = readInt(), T = readInt();
    vector<int> X = readLimits(A), Y = readLimits(B);
    row.resize(A + 1);
    for (int t = 0; t < T; t++) {
        int w = readInt(), s = readInt();
        int a = able(X, w), b = able(Y, s);
        if (a + b == 0) return puts("-1"), 0;
        row[a].push_back(b);
    }
    ll k = (T + A + B - 1) / (A + B);
    int rows = A, cols = B;
    for (int round = 0;; round++) {
        Corner c = worst(k, rows, cols);
        if (c.excess <= 0) break;
        ll step = (c.excess + c.i + c.j - 1) / (c.i + c.j);
        k += step;
        rows = c.i, cols = c.j;
    }
    printf("%lld\n", k);
}
