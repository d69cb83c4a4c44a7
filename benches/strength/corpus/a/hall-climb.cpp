// Hall's condition: the toys that only the i strongest weak robots and the j strongest small ones
// can carry need ceil(toys / (i + j)) minutes, and the answer is the most over all corners (i, j).
// Hill climbing along rows and columns gives a first guess. A sweep with a segment tree then finds
// the most overloaded corner and raises the guess to what it needs, until none is overloaded.
#include <algorithm>
#include <cstdio>
#include <vector>
using namespace std;

struct Toy {
    int w, s;
};

// How many of the sorted limits exceed the value.
static int able(const vector<int>& limits, int value) {
    return limits.end() - upper_bound(limits.begin(), limits.end(), value);
}

struct Corner {
    int i, j;
    long long toys;

    int robots() const { return max(i + j, 1); }
    int minutes() const { return (toys + robots() - 1) / robots(); }
    bool denser(const Corner& c) const { return toys * c.robots() > c.toys * robots(); }
};

// A row of numbers that knows its largest prefix sum.
struct Tree {
    struct Node {
        long long sum, best;
    };
    int size = 1;
    vector<Node> node;

    Tree(int last, int minutes) {
        while (size <= last) size *= 2;
        node.assign(2 * size, {0, 0});
        for (int j = 1; j <= last; j++) node[size + j] = {-minutes, -minutes};
        for (int p = size - 1; p > 0; p--) pull(p);
    }
    void pull(int p) {
        const Node &l = node[2 * p], &r = node[2 * p + 1];
        node[p] = {l.sum + r.sum, max(l.best, l.sum + r.best)};
    }
    void add(int j) {
        int p = size + j;
        node[p].best = ++node[p].sum;
        while (p /= 2) pull(p);
    }
    int bestEnd() const {
        int p = 1;
        while (p < size) p = 2 * p + (node[2 * p].best != node[p].best);
        return p - size;
    }
};

struct Grid {
    int A, B;
    vector<vector<int>> row;  // row[i] lists j for each toy that i weak and j small robots can carry.

    Corner bestInRow(int i) const {
        vector<int> count(B + 1);
        for (int a = 0; a <= i; a++)
            for (int b : row[a]) count[b]++;
        Corner best = {i, 0, 0}, c = best;
        for (; c.j <= B; c.j++) {
            c.toys += count[c.j];
            if (c.denser(best)) best = c;
        }
        return best;
    }
    Corner bestInColumn(int j) const {
        Corner best = {0, j, 0}, c = best;
        for (; c.i <= A; c.i++) {
            for (int b : row[c.i]) c.toys += b <= j;
            if (c.denser(best)) best = c;
        }
        return best;
    }
    Corner climb(int firstRow) const {
        Corner here = bestInRow(firstRow);
        for (int turn = 0; turn < 12; turn++) {
            Corner next = turn % 2 ? bestInRow(here.i) : bestInColumn(here.j);
            if (!next.denser(here)) break;
            here = next;
        }
        return here;
    }
    // The corner with the most toys beyond its robots' time; it has no toys if there is none.
    Corner mostOverloaded(int minutes) const {
        Tree tree(B, minutes);
        Corner worst = {0, 0, 0};
        long long most = 0;
        for (int i = 0; i <= A; i++) {
            for (int b : row[i]) tree.add(b);
            long long excess = tree.node[1].best - 1LL * minutes * i;
            if (excess > most) {
                most = excess;
                int j = tree.bestEnd();
                worst = {i, j, excess + 1LL * minutes * (i + j)};
            }
        }
        return worst;
    }
};

int solve(vector<int>& X, vector<int>& Y, vector<Toy>& toys) {
    sort(X.begin(), X.end());
    sort(Y.begin(), Y.end());
    int A = X.size(), B = Y.size();
    Grid grid = {A, B, vector<vector<int>>(A + 1)};
    for (Toy toy : toys) {
        int a = able(X, toy.w), b = able(Y, toy.s);
        if (a + b == 0) return -1;
        grid.row[a].push_back(b);
    }
    int answer = max(grid.climb(0).minutes(), grid.climb(A).minutes());
    for (Corner c; (c = grid.mostOverloaded(answer)).toys;) answer = c.minutes();
    return answer;
}

static int readInt() {
    int c = getchar_unlocked(), value = 0;
    while (c != EOF && c < '0') c = getchar_unlocked();
    for (; c >= '0'; c = getchar_unlocked()) value = value * 10 + (c - '0');
    return value;
}

int main() {
    int weak = readInt(), small = readInt(), count = readInt();
    vector<int> X(weak), Y(small);
    vector<Toy> toys(count);
    for (int& x : X) x = readInt();
    for (int& y : Y) y = readInt();
    for (Toy& toy : toys) {
        toy.w = readInt();
        toy.s = readInt();
    }
    printf("%d\n", solve(X, Y, toys));
}
