; r12 = A, r13 = B, r14 = T. Toys are numbered from 1, so that 0 ends a list.
global main
extern scanf, printf, qsort

section .rodata
reading: db "%d", 0
writing: db "%d", 10, 0

section .bss
x:       resd 50000
y:       resd 50000
first:   resd 50001
parent:  resd 50001
minutes: resd 50001
weakest: resd 1000001
after:   resd 1000001

section .text
number:                         ; -> eax
    push 0
    mov edi, reading
    mov rsi, rsp
    xor eax, eax
    call scanf
    pop rax
    ret

ascending:
    mov eax, [rdi]
    sub eax, [rsi]
    ret

limits:                         ; reads ebp numbers to rbx and sorts them
    push r15
    xor r15d, r15d
.more:
    cmp r15d, ebp
    je .sort
    call number
    mov [rbx + 4 * r15], eax
    inc r15d
    jmp .more
.sort:
    mov rdi, rbx
    mov esi, ebp
    mov edx, 4
    mov ecx, ascending
    pop r15
    jmp qsort

too_low:                        ; how many of the esi limits at rdi are at most eax -> ecx
    xor ecx, ecx
.halve:
    cmp ecx, esi
    je .done
    lea edx, [rcx + rsi]
    shr edx, 1
    cmp [rdi + 4 * rdx], eax
    cmovg esi, edx
    jg .halve
    lea ecx, [rdx + 1]
    jmp .halve
.done:
    ret

suffices:                       ; whether edi minutes do -> the sign flag is clear
    mov ecx, r12d
.reset:
    mov [parent + 4 * rcx], ecx
    mov [minutes + 4 * rcx], edi
    dec ecx
    jns .reset
    xor r8d, r8d                ; the small robots' room
    mov r9d, r13d
.group:
    mov esi, [first + 4 * r9]
.toy:
    test esi, esi
    jz .next_group
    mov eax, [weakest + 4 * rsi]
    mov esi, [after + 4 * rsi]
.find:
    mov ecx, [parent + 4 * rax]
    cmp ecx, eax
    je .found
    mov ecx, [parent + 4 * rcx]
    mov [parent + 4 * rax], ecx
    mov eax, ecx
    jmp .find
.found:
    cmp eax, r12d
    jne .weak
    dec r8
    jns .toy
    ret
.weak:
    dec dword [minutes + 4 * rax]
    jnz .toy
    inc dword [parent + 4 * rax]
    jmp .toy
.next_group:
    add r8, rdi
    dec r9d
    jns .group
    xor eax, eax
    ret

main:
    push rbx
    push rbp
    push r12
    push r13
    push r14
    call number
    mov r12d, eax
    call number
    mov r13d, eax
    call number
    mov r14d, eax
    mov ebx, x
    mov ebp, r12d
    call limits
    mov ebx, y
    mov ebp, r13d
    call limits
    mov ebx, r14d
.read:
    call number
    mov edi, x
    mov esi, r12d
    call too_low
    mov [weakest + 4 * rbx], ecx
    call number
    mov edi, y
    mov esi, r13d
    call too_low
    mov eax, [first + 4 * rcx]
    mov [after + 4 * rbx], eax
    mov [first + 4 * rcx], ebx
    dec ebx
    jnz .read
    inc ebx
    lea ebp, [r14 + 1]
.halve:
    cmp ebx, ebp
    je .print
    lea edi, [rbx + rbp]
    shr edi, 1
    call suffices
    cmovns ebp, edi
    jns .halve
    lea ebx, [rdi + 1]
    jmp .halve
.print:
    mov esi, -1
    cmp ebx, r14d
    cmovle esi, ebx
    mov edi, writing
    xor eax, eax
    call printf
    xor eax, eax
    pop r14
    pop r13
    pop r12
    pop rbp
    pop rbx
    ret
