class Array {
    static int[] dropped;

    public static void main(String[] arguments) {
        byte[] held = new byte[160 << 20];
        java.util.Arrays.fill(held, (byte) 3);
        for (int i = 0; i < 200; i++) dropped = new int[1000000];
        System.out.println(held[dropped.length]);
    }
}
