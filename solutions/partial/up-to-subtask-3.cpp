// Matches toys to robots by augmenting paths, adding a minute whenever a toy finds no place. Its
// tables hold 50 toys and 50 robots and it aborts on more, so it scores 39.
// expect: AC RE AC RE RE

#include <cassert>
#include <cstdio>
#include <vector>

using namespace std;

const int MOST = 50;

static int robots, minutes;
static bool carries[MOST][MOST];  // by robot, then by toy
static vector<int> given[MOST];

static int read_int() {
    int value = 0;
    return scanf("%d", &value) == 1 ? value : 0;
}

static bool place(int toy, vector<bool>& tried) {
    for (int robot = 0; robot < robots; robot++) {
        if (tried[robot] || !carries[robot][toy]) continue;
        tried[robot] = true;
        if (int(given[robot].size()) < minutes) {
            given[robot].push_back(toy);
            return true;
        }
        for (int& other : given[robot]) {
            if (place(other, tried)) {
                other = toy;
                return true;
            }
        }
    }
    return false;
}

int main() {
    int A = read_int(), B = read_int(), T = read_int();
    robots = A + B;
    assert(T <= MOST && robots <= MOST);
    vector<int> limits(robots);
    for (int& limit : limits) limit = read_int();

    for (int toy = 0; toy < T; toy++) {
        int weight = read_int(), size = read_int();
        for (int robot = 0; robot < robots; robot++)
            carries[robot][toy] = (robot < A ? weight : size) < limits[robot];
        for (vector<bool> tried(robots); !place(toy, tried); tried.assign(robots, false)) {
            if (++minutes > T) {
                puts("-1");
                return 0;
            }
        }
    }
    printf("%d\n", minutes);
}
