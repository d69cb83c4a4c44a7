// Bisection that settles toys as it goes. A trial offers the toys, largest first, to the weakest
// weak robot with time left. A toy accepted in a trial that fails is accepted in every longer one,
// and a toy refused in a trial that succeeds is refused in every shorter one, so such toys are
// from then on only counted. Limits are merge sorted and searched in a padded array.
#include <algorithm>
#include <cstdio>
#include <vector>
using namespace std;

static char text[1 << 25];
static const char *cursor = text;

static int readInt() {
    while (*cursor && *cursor < '0') cursor++;
    int value = 0;
    while (*cursor >= '0') value = value * 10 + (*cursor++ - '0');
    return value;
}

static void mergeSort(vector<int> &v) {
    int n = v.size();
    vector<int> merged(n);
    for (int width = 1; width < n; width *= 2) {
        for (int from = 0; from < n; from += 2 * width) {
            int mid = min(n, from + width), to = min(n, mid + width);
            merge(v.begin() + from, v.begin() + mid, v.begin() + mid, v.begin() + to, merged.begin() + from);
        }
        v.swap(merged);
    }
}

struct Limits {
    vector<int> padded;
    int span = 1;

    void read(int n) {
        for (int i = 0; i < n; i++) padded.push_back(readInt());
        mergeSort(padded);
        while (span <= n) span *= 2;
        padded.resize(span, 2147483647);
    }
    // The number of robots that cannot carry this value.
    int unable(int value) const {
        int at = 0;
        for (int step = span / 2; step > 0; step /= 2) at += padded[at + step - 1] <= value ? step : 0;
        return at;
    }
};

struct Toy {
    int w, s;
};

static int A, B, T;
static vector<Toy> undecided, accepted, refused;
static vector<int> settledWeak, settledSmall;  // toys by class
static vector<int> room, skip;

static int nextOpen(int r) {
    int open = r;
    while (skip[open] != open) open = skip[open];
    while (r != open) {
        int next = skip[r];
        skip[r] = open;
        r = next;
    }
    return open;
}

static bool trial(int k) {
    int carry = 0;
    for (int r = 0; r < A; r++) {
        carry += settledWeak[r];
        int used = min(carry, k);
        carry -= used;
        room[r] = k - used;
        skip[r] = room[r] > 0 ? r : r + 1;
    }
    skip[A] = A;
    accepted.clear(), refused.clear();
    vector<int> need = settledSmall;
    for (const Toy &toy : undecided) {
        int r = nextOpen(toy.w);
        if (r < A) {
            accepted.push_back(toy);
            if (--room[r] == 0) skip[r] = r + 1;
        } else {
            refused.push_back(toy);
            need[toy.s]++;
        }
    }
    long long total = 0;
    for (int s = B; s >= 0; s--) {
        total += need[s];
        if (total > (long long)k * (B - s)) return false;
    }
    return true;
}

int main() {
    fread(text, 1, sizeof text - 1, stdin);
    A = readInt(), B = readInt(), T = readInt();
    Limits X, Y;
    X.read(A);
    Y.read(B);
    settledWeak.resize(A + 1), settledSmall.resize(B + 1);
    room.resize(A + 1), skip.resize(A + 1);
    for (int t = 0; t < T; t++) {
        int weight = readInt(), size = readInt();
        Toy toy = {X.unable(weight), Y.unable(size)};
        if (toy.w == A && toy.s == B) return puts("-1"), 0;
        if (toy.w == A) settledSmall[toy.s]++;
        else undecided.push_back(toy);
    }
    sort(undecided.begin(), undecided.end(), [](const Toy &a, const Toy &b) { return a.s > b.s; });
    int lo = 1, hi = T;
    while (lo < hi) {
        int k = (lo + hi) / 2;
        if (trial(k)) {
            hi = k;
            for (const Toy &toy : refused) settledSmall[toy.s]++;
            undecided.swap(accepted);
        } else {
            lo = k + 1;
            for (const Toy &toy : accepted) settledWeak[toy.w]++;
            undecided.swap(refused);
        }
    }
    printf("%d\n", lo);
}
