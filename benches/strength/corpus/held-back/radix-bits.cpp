// Everything is radix sorted, and robots with equal limits form one team. The weak teams, weakest
// first, take the largest waiting toys, whose size classes are kept in a three-level bit set;
// the small teams take the rest. The longest time that is too short is built bit by bit.
#include <algorithm>
#include <cstdio>
#include <cstring>
#include <vector>
using namespace std;
typedef unsigned long long Word;

static char buffer[1 << 16];
static size_t cursor, filled;

static int nextChar() {
    if (cursor == filled) cursor = 0, filled = fread(buffer, 1, sizeof buffer, stdin);
    return cursor < filled ? buffer[cursor++] : EOF;
}

static int readInt() {
    int c = nextChar(), value = 0;
    while (c != EOF && c < '0') c = nextChar();
    for (; c >= '0'; c = nextChar()) value = value * 10 + (c - '0');
    return value;
}

struct Item {
    int key, other;
};
struct Team {
    int limit;
    int members;
};

static void radixSort(vector<Item> &items) {
    if (items.size() < 2) return;
    vector<Item> sorted(items.size());
    for (int shift = 0; shift < 31; shift += 11) {
        int place[2049] = {};
        for (const Item &item : items) place[(item.key >> shift & 2047) + 1]++;
        for (int d = 0; d < 2048; d++) place[d + 1] += place[d];
        for (const Item &item : items) sorted[place[item.key >> shift & 2047]++] = item;
        items.swap(sorted);
    }
}

static vector<Team> readTeams(int n) {
    vector<Item> robots(n);
    for (Item &robot : robots) robot.key = readInt();
    radixSort(robots);
    vector<Team> teams;
    for (const Item &robot : robots) {
        if (!teams.empty() && teams.back().limit == robot.key) teams.back().members++;
        else teams.push_back({robot.key, 1});
    }
    return teams;
}

static int highest(Word word) { return 63 - __builtin_clzll(word); }

struct BitSet {
    Word top, middle[13], bottom[782];

    void clear() { memset(this, 0, sizeof *this); }
    void insert(int s) {
        bottom[s >> 6] |= 1ULL << (s & 63);
        middle[s >> 12] |= 1ULL << (s >> 6 & 63);
        top |= 1ULL << (s >> 12);
    }
    void erase(int s) {
        if (bottom[s >> 6] &= ~(1ULL << (s & 63))) return;
        if (middle[s >> 12] &= ~(1ULL << (s >> 6 & 63))) return;
        top &= ~(1ULL << (s >> 12));
    }
    int largest() const {
        int m = highest(top);
        int b = m << 6 | highest(middle[m]);
        return b << 6 | highest(bottom[b]);
    }
};

static int T;
static vector<Team> weak, small;
static vector<Item> toys;  // in the end: weight and size class, by weight
static BitSet present;

static bool feasible(int k) {
    int classes = small.size();
    vector<int> waiting(classes + 1);
    present.clear();
    int p = 0;
    for (const Team &team : weak) {
        for (; p < T && toys[p].key < team.limit; p++)
            if (waiting[toys[p].other]++ == 0) present.insert(toys[p].other);
        long long room = (long long)k * team.members;
        while (room > 0 && present.top) {
            int s = present.largest();
            int take = min<long long>(room, waiting[s]);
            room -= take;
            if ((waiting[s] -= take) == 0) present.erase(s);
        }
    }
    for (; p < T; p++) waiting[toys[p].other]++;
    long long backlog = 0;
    for (int s = 0; s < classes; s++)
        backlog = max(0LL, backlog + waiting[s] - (long long)k * small[s].members);
    return backlog + waiting[classes] == 0;
}

int main() {
    int A = readInt(), B = readInt();
    T = readInt();
    weak = readTeams(A);
    small = readTeams(B);
    toys.resize(T);
    for (Item &toy : toys) toy.other = readInt(), toy.key = readInt();
    radixSort(toys);  // by size
    size_t passed = 0;
    for (Item &toy : toys) {
        while (passed < small.size() && small[passed].limit <= toy.key) passed++;
        toy = {toy.other, (int)passed};
    }
    radixSort(toys);  // by weight
    if (!feasible(T)) return puts("-1"), 0;
    int tooShort = 0;
    for (int bit = 1 << highest(T); bit > 0; bit /= 2)
        if (tooShort + bit < T && !feasible(tooShort + bit)) tooShort += bit;
    printf("%d\n", tooShort + 1);
}
