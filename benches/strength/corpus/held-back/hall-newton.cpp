// Hall's condition: the toys that only the i strongest weak and the j strongest small robots can
// carry number at most k * (i + j). A sweep over i keeps the worst j in a tree of prefix sums.
// Every violated corner proves a larger k, and the sweep is repeated until none is violated.
#include <algorithm>
#include <cstdio>
#include <functional>
#include <vector>
using namespace std;

static int readInt() {
    int c = getchar_unlocked(), value = 0;
    while (c != EOF && c < '0') c = getchar_unlocked();
    for (; c >= '0'; c = getchar_unlocked()) value = value * 10 + (c - '0');
    return value;
}

typedef long long Sum;
struct Node {
    Sum total, best;  // the sum of the leaves, and their greatest non-empty prefix sum
};

static int A, B, T, leaves;
static vector<vector<int>> rows;  // rows[i]: small carriers of each toy with i weak carriers
static vector<Node> tree;

static void pull(int v) {
    const Node &l = tree[2 * v], &r = tree[2 * v + 1];
    tree[v] = {l.total + r.total, max(l.best, l.total + r.best)};
}

static void add(int j, int count) {
    int v = leaves + j;
    tree[v].best = tree[v].total += count;
    for (v /= 2; v >= 1; v /= 2) pull(v);
}

static int worstColumn() {
    int v = 1;
    while (v < leaves) v = tree[v].best == tree[2 * v].best ? 2 * v : 2 * v + 1;
    return v - leaves;
}

// The greatest bound that a sweep with k minutes proves; k itself if k is enough.
static int improve(int k) {
    for (int j = 0; j < leaves; j++) {
        Sum value = j == 0 ? 0 : -k;
        tree[leaves + j] = {value, value};
    }
    for (int v = leaves - 1; v >= 1; v--) pull(v);
    int bound = k;
    for (int i = 0; i <= A; i++) {
        const vector<int> &row = rows[i];
        if (row.empty()) continue;
        for (size_t p = 0, q = 0; p < row.size(); p = q) {
            while (q < row.size() && row[q] == row[p]) q++;
            add(row[p], q - p);
        }
        Sum excess = tree[1].best - (Sum)k * i;
        if (excess <= 0) continue;
        int robots = i + worstColumn();
        bound = max<Sum>(bound, k + (excess + robots - 1) / robots);
    }
    return bound;
}

static vector<int> readLimits(int n) {
    vector<int> limits(n);
    for (int &value : limits) value = readInt();
    sort(limits.begin(), limits.end(), greater<int>());
    return limits;
}

static int carriers(const vector<int> &limits, int value) {
    if (limits.empty()) return 0;
    int at = 0;
    for (int n = limits.size(); n > 1; n -= n / 2) at += limits[at + n / 2 - 1] > value ? n / 2 : 0;
    return at + (limits[at] > value);
}

int main() {
    A = readInt(), B = readInt(), T = readInt();
    vector<int> X = readLimits(A), Y = readLimits(B);
    rows.resize(A + 1);
    for (int t = 0; t < T; t++) {
        int weight = readInt(), size = readInt();
        int i = carriers(X, weight), j = carriers(Y, size);
        if (i + j == 0) return puts("-1"), 0;
        rows[i].push_back(j);
    }
    for (vector<int> &row : rows) sort(row.begin(), row.end());
    leaves = 1;
    while (leaves <= B) leaves *= 2;
    tree.resize(2 * leaves);
    int k = (T + A + B - 1) / (A + B);
    for (;;) {
        int next = improve(k);
        if (next == k) break;
        k = next;
    }
    printf("%d\n", k);
}
