// Hall's condition with Newton steps. A toy lies in row i and column j if i weak and j small
// robots can carry it. k minutes suffice if no corner (rows 0..i, columns 0..j) holds more than
// k * (i + j) toys. A sweep over the rows, with a segment tree of best prefix sums over the
// columns, finds each row's most overfull corner; k is raised to fit them until none is left.
#include <algorithm>
#include <cstdio>
#include <functional>
#include <vector>
using namespace std;
typedef long long Sum;
typedef int Limit;

struct Node {
    Sum sum, best;
};
static int A, B, T, width;
static Limit X[1 << 16], Y[1 << 16];  // descending, padded with zeros
static vector<vector<int>> rows;
static Node tree[1 << 18];

static int readInt() {
    int c, value = 0;
    do c = getchar_unlocked();
    while (c != EOF && c < '0');
    for (; c >= '0'; c = getchar_unlocked()) value = value * 10 + (c - '0');
    return value;
}

static int countAbove(const Limit *limit, Limit value) {
    int n = 0;
    for (int step = 1 << 15; step; step >>= 1) n += (limit[n + step - 1] > value) * step;
    return n;
}

static void pull(int v) {
    const Node &l = tree[2 * v], &r = tree[2 * v + 1];
    tree[v] = {l.sum + r.sum, max(l.best, l.sum + r.best)};
}

static void build(int k) {
    for (int j = 0; j < width; j++) {
        Sum value = j >= 1 && j <= B ? -k : 0;
        tree[width + j] = {value, value};
    }
    for (int v = width - 1; v; v--) pull(v);
}

static void addRow(const vector<int> &row) {
    for (int j : row) tree[width + j].best = ++tree[width + j].sum;
    if (row.size() * 8 > (size_t)width) {
        for (int v = width - 1; v; v--) pull(v);
    } else {
        for (int j : row)
            for (int v = (width + j) / 2; v; v /= 2) pull(v);
    }
}

static int bestColumn() {
    int v = 1;
    while (v < width) v = 2 * v + (tree[2 * v].best != tree[v].best);
    return v - width;
}

// The minutes to add to k so that every row's most overfull corner fits.
static int shortfall(int k) {
    build(k);
    int more = 0;
    for (int i = 0; i <= A; i++) {
        addRow(rows[i]);
        long long excess = tree[1].best - (long long)k * i;
        if (excess <= 0) continue;
        int robots = i + bestColumn();
        int need = (excess + robots - 1) / robots;
        if (need > more) more = need;
    }
    return more;
}

int main() {
    A = readInt(), B = readInt(), T = readInt();
    for (int i = 0; i < A; i++) X[i] = readInt();
    for (int j = 0; j < B; j++) Y[j] = readInt();
    sort(X, X + A, greater<Limit>());
    sort(Y, Y + B, greater<Limit>());
    rows.resize(A + 1);
    for (int t = 0; t < T; t++) {
        int weight = readInt(), size = readInt();
        int i = countAbove(X, weight), j = countAbove(Y, size);
        if (i + j == 0) return puts("-1"), 0;
        rows[i].push_back(j);
    }
    for (width = 1; width <= B;) width *= 2;
    int k = (T + A + B - 1) / (A + B);
    while (int more = shortfall(k)) k += more;
    printf("%d\n", k);
}
