// Solves B = 0 by counting: the toys too heavy for the i weakest robots are shared among the
// others. It ignores the small robots, so it scores 14.
// expect: WA AC WA WA WA

#include <algorithm>
#include <cstdio>
#include <vector>

using namespace std;

static int read_int() {
    int value = 0;
    return scanf("%d", &value) == 1 ? value : 0;
}

int main() {
    int A = read_int(), B = read_int(), T = read_int();
    vector<int> weak(A);
    for (int& limit : weak) limit = read_int();
    for (int i = 0; i < B; i++) read_int();
    sort(weak.begin(), weak.end());

    vector<int> with_rank(A + 1);
    for (int i = 0; i < T; i++) {
        int weight = read_int();
        read_int();
        with_rank[upper_bound(weak.begin(), weak.end(), weight) - weak.begin()]++;
    }

    int minutes = 0, toys = 0;
    for (int robots = 1; robots <= A; robots++) {
        toys += with_rank[A - robots];
        minutes = max(minutes, (toys + robots - 1) / robots);
    }
    printf("%d\n", with_rank[A] > 0 ? -1 : minutes);
}
