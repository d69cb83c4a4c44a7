// Toys are placed one by one on the weakest robot that can carry them and has time left. When
// there is none, a chain of moves makes room: the robots in reach are the strongest few of each
// kind, and the easiest toy they hold brings more into reach. If no chain exists, Hall's condition
// fails and every robot gets another minute.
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

// The robots of one kind. Robot 1 is the strongest; 0 stands for none.
struct Side {
    int n;
    vector<int> parent, load, full;
    // For each kind of robot: heaps of held toys by their reach in that kind, and a tree of the tops.
    vector<vector<long long>> heap[2];
    vector<long long> tree[2];

    explicit Side(int robots) : n(robots), parent(n + 1), load(n + 1) {
        for (int r = 0; r <= n; r++) parent[r] = r;
        for (int to : {0, 1}) heap[to].resize(n + 1), tree[to].resize(2 * n + 2);
    }
    int weakestFree(int r) {
        while (parent[r] != r) r = parent[r] = parent[parent[r]];
        return r;
    }
    void occupy(int r, int minutes) {
        if (++load[r] >= minutes) parent[r] = r - 1, full.push_back(r);
    }
    void reopen() {
        for (int r : full) parent[r] = r;
        full.clear();
    }
    void refresh(int to, int r) {
        vector<long long>& t = tree[to];
        long long value = heap[to][r].empty() ? 0 : heap[to][r][0];
        for (int p = n + r; p > 0 && t[p] != value; p /= 2) {
            t[p] = value;
            value = max(value, t[p ^ 1]);
        }
    }
    long long easiest(int to, int last) const {
        long long best = 0;
        for (int l = n + 1, r = n + last + 1; l < r; l /= 2, r /= 2) {
            if (l & 1) best = max(best, tree[to][l++]);
            if (r & 1) best = max(best, tree[to][--r]);
        }
        return best;
    }
};

struct Schedule {
    static const int MASK = (1 << 20) - 1;
    struct Item {
        int reach[2], kind, robot;
    };
    struct Step {
        int toy, previous;
    };
    Side side[2];
    int minutes;
    vector<Item> item;
    vector<Step> steps;

    void put(int toy, int kind, int robot) {
        Item old = item[toy];
        item[toy].kind = kind, item[toy].robot = robot;
        for (int to : {0, 1}) {
            if (old.reach[to] == 0) continue;
            auto& in = side[kind].heap[to][robot];
            in.push_back(1LL * old.reach[to] << 20 | toy);
            push_heap(in.begin(), in.end());
            side[kind].refresh(to, robot);
            if (old.robot == 0) continue;
            auto& out = side[old.kind].heap[to][old.robot];
            while (!out.empty()) {
                const Item& top = item[out[0] & MASK];
                if (top.kind == old.kind && top.robot == old.robot) break;
                pop_heap(out.begin(), out.end());
                out.pop_back();
            }
            side[old.kind].refresh(to, old.robot);
        }
    }
    // Carries out the chain that ends in the last step, if its toy has a free robot.
    bool finish() {
        int at = steps.size() - 1;
        const Item& last = item[steps[at].toy];
        int weak = side[0].weakestFree(last.reach[0]), small = side[1].weakestFree(last.reach[1]);
        int kind = small > weak, robot = max(weak, small);
        if (robot == 0) return false;
        side[kind].occupy(robot, minutes);
        for (; at >= 0; at = steps[at].previous) {
            Item old = item[steps[at].toy];
            put(steps[at].toy, kind, robot);
            kind = old.kind, robot = old.robot;
        }
        return true;
    }
    bool place(int toy) {
        steps.assign(1, {toy, -1});
        if (finish()) return true;
        int seen[2] = {item[toy].reach[0], item[toy].reach[1]}, by[2] = {0, 0};
        for (bool grew = true; grew;) {
            grew = false;
            for (int from : {0, 1})
                for (int to : {0, 1}) {
                    long long best = side[from].easiest(to, seen[from]);
                    if (best >> 20 <= seen[to]) continue;
                    int moved = best & MASK;
                    steps.push_back({moved, by[from]});
                    if (finish()) return true;
                    for (int k : {0, 1})
                        if (item[moved].reach[k] > seen[k])
                            seen[k] = item[moved].reach[k], by[k] = steps.size() - 1;
                    grew = true;
                }
        }
        return false;
    }
};

int solve(vector<int>& X, vector<int>& Y, vector<Toy>& toys) {
    sort(X.begin(), X.end());
    sort(Y.begin(), Y.end());
    int A = X.size(), B = Y.size(), T = toys.size();
    Schedule plan = {{Side(A), Side(B)}, (T + A + B - 1) / (A + B), {}, {}};
    for (Toy toy : toys) {
        int a = able(X, toy.w), b = able(Y, toy.s);
        if (a + b == 0) return -1;
        plan.item.push_back({{a, b}, 0, 0});
    }
    for (int toy = 0; toy < T; toy++)
        while (!plan.place(toy)) {
            plan.minutes++;
            for (Side& side : plan.side) side.reopen();
        }
    return plan.minutes;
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
