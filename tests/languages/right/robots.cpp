// Valid as C++03 and later.
#include <algorithm>
#include <cstdio>
#include <vector>
using namespace std;

int A, B, T;
vector<vector<int> > toys;

int number() {
    int value = 0;
    return scanf("%d", &value) == 1 ? value : 0;
}

vector<int> limits(int count) {
    vector<int> all(count);
    generate(all.begin(), all.end(), number);
    sort(all.begin(), all.end());
    return all;
}

bool suffices(int k) {
    vector<int> parent(A + 1), minutes(A + 1, k);
    for (int i = 0; i <= A; i++) parent[i] = i;
    long long room = 0;
    for (int j = B; j >= 0; j--, room += k) {
        for (size_t at = 0; at < toys[j].size(); at++) {
            int r = toys[j][at];
            while (parent[r] != r) r = parent[r] = parent[parent[r]];
            if (r == A && --room < 0) return false;
            if (r < A && --minutes[r] == 0) parent[r] = r + 1;
        }
    }
    return true;
}

int main() {
    A = number(), B = number(), T = number();
    vector<int> x = limits(A), y = limits(B);
    toys.resize(B + 1);
    for (int toy = 0; toy < T; toy++) {
        int i = upper_bound(x.begin(), x.end(), number()) - x.begin();
        toys[upper_bound(y.begin(), y.end(), number()) - y.begin()].push_back(i);
    }
    int low = 1, high = T + 1;
    while (low < high) {
        int k = (low + high) / 2;
        if (suffices(k)) high = k; else low = k + 1;
    }
    printf("%d\n", low > T ? -1 : low);
}
