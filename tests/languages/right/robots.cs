using System;
using System.Collections.Generic;
using System.IO;
using System.Linq;

class Robots {
    static Stream input = new BufferedStream(Console.OpenStandardInput());

    static int Number() {
        int next = input.ReadByte(), value = 0;
        while (next != -1 && next < '0') next = input.ReadByte();
        for (; next >= '0'; next = input.ReadByte()) value = value * 10 + (next - '0');
        return value;
    }

    static int[] Limits(int count) {
        return Enumerable.Range(0, count).Select(_ => Number()).OrderBy(limit => limit).ToArray();
    }

    static int Search(int low, int high, Func<int, bool> holds) {
        while (low < high) {
            int middle = (low + high) / 2;
            if (holds(middle)) high = middle; else low = middle + 1;
        }
        return low;
    }

    static bool Suffices(int k, int a, List<int>[] toys) {
        int[] parent = Enumerable.Range(0, a + 1).ToArray(), minutes = new int[a];
        long room = 0;
        for (int j = toys.Length - 1; j >= 0; j--, room += k) {
            foreach (int weakest in toys[j]) {
                int r = weakest;
                while (parent[r] != r) r = parent[r] = parent[parent[r]];
                if (r == a && --room < 0) return false;
                if (r < a && ++minutes[r] == k) parent[r] = r + 1;
            }
        }
        return true;
    }

    static void Main() {
        int a = Number(), b = Number(), t = Number();
        int[] x = Limits(a), y = Limits(b);
        var toys = Enumerable.Range(0, b + 1).Select(_ => new List<int>()).ToArray();
        for (int toy = 0; toy < t; toy++) {
            int weight = Number(), size = Number();
            toys[Search(0, b, j => y[j] > size)].Add(Search(0, a, i => x[i] > weight));
        }
        int least = Search(1, t + 1, k => Suffices(k, a, toys));
        Console.WriteLine(least > t ? -1 : least);
    }
}
