class Deep {
    static int Depth(int n) { return n == 0 ? 0 : Depth(n - 1) + 1; }

    static void Main() { System.Console.WriteLine(Depth(2000000) - 1999997); }
}
