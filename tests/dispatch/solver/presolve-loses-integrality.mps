NAME        
ROWS
 N  Obj     
 E  r0      
 E  r1      
 E  r2      
 E  r3      
 L  r4      
 L  r5      
 L  r6      
 L  r7      
 L  r8      
 E  r9      
 E  r10     
 E  r11     
 E  r12     
 L  r13     
 L  r14     
 L  r15     
 L  r16     
 L  r17     
 E  r18     
 E  r19     
 E  r20     
 E  r21     
 L  r22     
 L  r23     
 L  r24     
 L  r25     
 L  r26     
 E  r27     
 E  r28     
 E  r29     
 E  r30     
 L  r31     
 L  r32     
 L  r33     
 L  r34     
 L  r35     
 E  r36     
 E  r37     
 E  r38     
 E  r39     
 L  r40     
 L  r41     
 L  r42     
 L  r43     
 L  r44     
 E  r45     
 E  r46     
 E  r47     
 E  r48     
 L  r49     
 L  r50     
 L  r51     
 L  r52     
 L  r53     
 G  r54     
 G  r55     
 G  r56     
 G  r57     
 G  r58     
 G  r59     
 L  r60     
 L  r61     
 L  r62     
 L  r63     
 L  r64     
 L  r65     
 L  r66     
 L  r67     
 L  r68     
 L  r69     
 L  r70     
 L  r71     
 L  r72     
 L  r73     
 L  r74     
 L  r75     
 L  r76     
 L  r77     
 L  r78     
 L  r79     
 L  r80     
 L  r81     
 L  r82     
 L  r83     
 L  r84     
 L  r85     
 L  r86     
 L  r87     
 L  r88     
 L  r89     
 L  r90     
 L  r91     
 L  r92     
 L  r93     
 L  r94     
 L  r95     
 L  r96     
 L  r97     
 L  r98     
 L  r99     
 L  r100    
 L  r101    
COLUMNS
    c0        Obj       97.1111976878612
    c0        r0        1
    c0        r6        1
    c0        r90       1
    c1        Obj       -0.0003
    c1        r0        -1
    c1        r96       1
    c2        Obj       69.3659983484723
    c2        r0        1
    c2        r1        1.42857142857143
    c2        r4        1
    c2        r5        -1
    c3        r4        -25
    c3        r5        25
    c3        r7        1
    c3        r16       -1
    c3        r44       1
    c3        r54       1
    c3        r60       1
    c4        Obj       26.9756660244059
    c4        r1        1
    c5        r1        1
    c5        r2        6
    c5        r66       1
    c6        r2        1
    c6        r11       -0.988059840239808
    c7        Obj       0.0001
    c7        r1        -1
    c7        r2        -6
    c7        r72       1
    c8        r0        1
    c8        r3        6
    c8        r78       1
    c9        r3        1
    c9        r12       -1
    c10       Obj       0.0001
    c10       r0        -1
    c10       r3        -5.4
    c10       r84       1
    c11       Obj       0.0004
    c11       r0        1
    c12       r7        -1
    c12       r8        1
    c12       r17       1
    c12       r26       1
    c12       r35       1
    c13       Obj       30057.0122099929
    c13       r1        1
    c14       Obj       300570.122099929
    c14       r1        -1
    c15       Obj       100.579440462428
    c15       r9        1
    c15       r15       1
    c15       r91       1
    c16       Obj       -41.6192132947977
    c16       r9        -1
    c16       r97       1
    c17       Obj       69.3659983484723
    c17       r9        1
    c17       r10       1.42857142857143
    c17       r13       1
    c17       r14       -1
    c18       r13       -25
    c18       r14       25
    c18       r16       1
    c18       r25       -1
    c18       r53       1
    c18       r55       1
    c18       r61       1
    c19       Obj       26.9756660244059
    c19       r10       1
    c20       r10       1
    c20       r11       6
    c20       r67       1
    c21       r11       1
    c21       r20       -0.988059840239808
    c22       Obj       0.0001
    c22       r10       -1
    c22       r11       -6
    c22       r73       1
    c23       r9        1
    c23       r12       6
    c23       r79       1
    c24       r12       1
    c24       r21       -1
    c25       Obj       0.0001
    c25       r9        -1
    c25       r12       -5.4
    c25       r85       1
    c26       Obj       0.0004
    c26       r9        1
    c27       r16       -1
    c27       r17       1
    c27       r26       1
    c27       r35       1
    c27       r44       1
    c28       Obj       30057.0122099929
    c28       r10       1
    c29       Obj       300570.122099929
    c29       r10       -1
    c30       Obj       41.6193132947977
    c30       r18       1
    c30       r24       1
    c30       r92       1
    c31       Obj       -104.047583236994
    c31       r18       -1
    c31       r98       1
    c32       Obj       69.3659983484723
    c32       r18       1
    c32       r19       1.42857142857143
    c32       r22       1
    c32       r23       -1
    c33       r8        1
    c33       r22       -25
    c33       r23       25
    c33       r25       1
    c33       r34       -1
    c33       r56       1
    c33       r62       1
    c34       Obj       26.9756660244059
    c34       r19       1
    c35       r19       1
    c35       r20       6
    c35       r68       1
    c36       r20       1
    c36       r29       -0.988059840239808
    c37       Obj       0.0001
    c37       r19       -1
    c37       r20       -6
    c37       r74       1
    c38       r18       1
    c38       r21       6
    c38       r80       1
    c39       r21       1
    c39       r30       -1
    c40       Obj       0.0001
    c40       r18       -1
    c40       r21       -5.4
    c40       r86       1
    c41       Obj       0.0004
    c41       r18       1
    c42       r25       -1
    c42       r26       1
    c42       r35       1
    c42       r44       1
    c42       r53       1
    c43       Obj       30057.0122099929
    c43       r19       1
    c44       Obj       300570.122099929
    c44       r19       -1
    c45       Obj       159.539567630058
    c45       r27       1
    c45       r33       1
    c45       r93       1
    c46       Obj       -31.2144849710983
    c46       r27       -1
    c46       r99       1
    c47       Obj       69.3659983484723
    c47       r27       1
    c47       r28       1.42857142857143
    c47       r31       1
    c47       r32       -1
    c48       r17       1
    c48       r31       -25
    c48       r32       25
    c48       r34       1
    c48       r43       -1
    c48       r57       1
    c48       r63       1
    c49       Obj       26.9756660244059
    c49       r28       1
    c50       r28       1
    c50       r29       6
    c50       r69       1
    c51       r29       1
    c51       r38       -0.988059840239808
    c52       Obj       0.0001
    c52       r28       -1
    c52       r29       -6
    c52       r75       1
    c53       r27       1
    c53       r30       6
    c53       r81       1
    c54       r30       1
    c54       r39       -1
    c55       Obj       0.0001
    c55       r27       -1
    c55       r30       -5.4
    c55       r87       1
    c56       Obj       0.0004
    c56       r27       1
    c57       r8        1
    c57       r34       -1
    c57       r35       1
    c57       r44       1
    c57       r53       1
    c58       Obj       30057.0122099929
    c58       r28       1
    c59       Obj       300570.122099929
    c59       r28       -1
    c60       Obj       124.857139884393
    c60       r36       1
    c60       r42       1
    c60       r94       1
    c61       Obj       13.8726710982659
    c61       r36       -1
    c61       r100      1
    c62       Obj       69.3659983484723
    c62       r36       1
    c62       r37       1.42857142857143
    c62       r40       1
    c62       r41       -1
    c63       r26       1
    c63       r40       -25
    c63       r41       25
    c63       r43       1
    c63       r52       -1
    c63       r58       1
    c63       r64       1
    c64       Obj       26.9756660244059
    c64       r37       1
    c65       r37       1
    c65       r38       6
    c65       r70       1
    c66       r38       1
    c66       r47       -0.988059840239808
    c67       Obj       0.0001
    c67       r37       -1
    c67       r38       -6
    c67       r76       1
    c68       r36       1
    c68       r39       6
    c68       r82       1
    c69       r39       1
    c69       r48       -1
    c70       Obj       0.0001
    c70       r36       -1
    c70       r39       -5.4
    c70       r88       1
    c71       Obj       0.0004
    c71       r36       1
    c72       r8        1
    c72       r17       1
    c72       r43       -1
    c72       r44       1
    c72       r53       1
    c73       Obj       30057.0122099929
    c73       r37       1
    c74       Obj       300570.122099929
    c74       r37       -1
    c75       Obj       76.3017410404624
    c75       r45       1
    c75       r51       1
    c75       r95       1
    c76       Obj       -27.7462421965318
    c76       r45       -1
    c76       r101      1
    c77       Obj       69.3659983484723
    c77       r45       1
    c77       r46       1.42857142857143
    c77       r49       1
    c77       r50       -1
    c78       r7        -1
    c78       r35       1
    c78       r49       -25
    c78       r50       25
    c78       r52       1
    c78       r59       1
    c78       r65       1
    c79       Obj       26.9756660244059
    c79       r46       1
    c80       r46       1
    c80       r47       6
    c80       r71       1
    c81       r2        -0.988059840239808
    c81       r47       1
    c82       Obj       0.0001
    c82       r46       -1
    c82       r47       -6
    c82       r77       1
    c83       r45       1
    c83       r48       6
    c83       r83       1
    c84       r3        -1
    c84       r48       1
    c85       Obj       0.0001
    c85       r45       -1
    c85       r48       -5.4
    c85       r89       1
    c86       Obj       0.0004
    c86       r45       1
    c87       r8        1
    c87       r17       1
    c87       r26       1
    c87       r52       -1
    c87       r53       1
    c88       Obj       30057.0122099929
    c88       r46       1
    c89       Obj       300570.122099929
    c89       r46       -1
    c90       Obj       28.5061049964368
    c90       r6        -1
    c90       r15       -1
    c90       r24       -1
    c90       r33       -1
    c90       r42       -1
    c90       r51       -1
    MARK0000  'MARKER'                 'INTORG'
    c91       r54       -1
    c91       r60       -1
    c92       r55       -1
    c92       r61       -1
    c93       r56       -1
    c93       r62       -1
    c94       r57       -1
    c94       r63       -1
    c95       r58       -1
    c95       r64       -1
    c96       r59       -1
    c96       r65       -1
    c97       r66       -29.029
    c97       r72       33.3333333333333
    c98       r67       -3.4034
    c98       r73       33.3333333333333
    c99       r68       -2.9029
    c99       r74       33.3333333333333
    c100      r69       -33.3333333333333
    c100      r75       33.3333333333333
    c101      r70       -13.3133
    c101      r76       33.3333333333333
    c102      r71       -4.2042
    c102      r77       33.3333333333333
    c103      r78       -6.66666666666667
    c103      r84       7.40740740740741
    c104      r79       -6.66666666666667
    c104      r85       7.40740740740741
    c105      r80       -6.66666666666667
    c105      r86       7.40740740740741
    c106      r81       -6.66666666666667
    c106      r87       7.40740740740741
    c107      r82       -6.66666666666667
    c107      r88       7.40740740740741
    c108      r83       -6.66666666666667
    c108      r89       7.40740740740741
    c109      r90       -15.0224148148148
    c109      r96       31.6983333333333
    c110      r91       -15.9233148148148
    c110      r97       44.0106333333333
    c111      r92       -14.2216148148148
    c111      r98       45.2118333333333
    c112      r93       -25.5329148148148
    c112      r99       31.6983333333333
    c113      r94       -10.6180148148148
    c113      r100      31.6983333333333
    c114      r95       -9.61701481481481
    c114      r101      31.6983333333333
    MARK0001  'MARKER'                 'INTEND'
RHS
    RHS_V     Obj       0.025784
    RHS_V     r0        7.6
    RHS_V     r1        29
    RHS_V     r8        1
    RHS_V     r9        8.5
    RHS_V     r10       3.4
    RHS_V     r17       1
    RHS_V     r18       6.8
    RHS_V     r19       2.9
    RHS_V     r26       1
    RHS_V     r27       18.1
    RHS_V     r28       37.5
    RHS_V     r35       1
    RHS_V     r36       3.2
    RHS_V     r37       13.3
    RHS_V     r44       1
    RHS_V     r45       2.2
    RHS_V     r46       4.2
    RHS_V     r53       1
    RHS_V     r72       33.3333333333333
    RHS_V     r73       33.3333333333333
    RHS_V     r74       33.3333333333333
    RHS_V     r75       33.3333333333333
    RHS_V     r76       33.3333333333333
    RHS_V     r77       33.3333333333333
    RHS_V     r84       7.40740740740741
    RHS_V     r85       7.40740740740741
    RHS_V     r86       7.40740740740741
    RHS_V     r87       7.40740740740741
    RHS_V     r88       7.40740740740741
    RHS_V     r89       7.40740740740741
    RHS_V     r96       31.6983333333333
    RHS_V     r97       44.0106333333333
    RHS_V     r98       45.2118333333333
    RHS_V     r99       31.6983333333333
    RHS_V     r100      31.6983333333333
    RHS_V     r101      31.6983333333333
BOUNDS
 UP BOUND     c0        15.0224148148148
 UP BOUND     c1        31.6983333333333
 UP BOUND     c2        25
 UP BOUND     c3        1
 UP BOUND     c4        6
 UP BOUND     c5        29.029
 UP BOUND     c6        200
 UP BOUND     c7        33.3333333333333
 UP BOUND     c8        6.66666666666667
 UP BOUND     c9        40
 UP BOUND     c10       7.40740740740741
 FX BOUND     c11       0
 UP BOUND     c12       1
 FX BOUND     c13       0
 FX BOUND     c14       0
 UP BOUND     c15       15.9233148148148
 UP BOUND     c16       44.0106333333333
 UP BOUND     c17       25
 UP BOUND     c18       1
 UP BOUND     c19       6
 UP BOUND     c20       3.4034
 UP BOUND     c21       200
 UP BOUND     c22       33.3333333333333
 UP BOUND     c23       6.66666666666667
 UP BOUND     c24       40
 UP BOUND     c25       7.40740740740741
 UP BOUND     c26       12.3
 UP BOUND     c27       1
 FX BOUND     c28       0
 FX BOUND     c29       0
 UP BOUND     c30       14.2216148148148
 UP BOUND     c31       45.2118333333333
 UP BOUND     c32       25
 UP BOUND     c33       1
 UP BOUND     c34       6
 UP BOUND     c35       2.9029
 UP BOUND     c36       200
 UP BOUND     c37       33.3333333333333
 UP BOUND     c38       6.66666666666667
 UP BOUND     c39       40
 UP BOUND     c40       7.40740740740741
 UP BOUND     c41       13.5
 UP BOUND     c42       1
 FX BOUND     c43       0
 FX BOUND     c44       0
 UP BOUND     c45       25.5329148148148
 UP BOUND     c46       31.6983333333333
 UP BOUND     c47       25
 UP BOUND     c48       1
 UP BOUND     c49       6
 UP BOUND     c50       33.3333333333333
 UP BOUND     c51       200
 UP BOUND     c52       33.3333333333333
 UP BOUND     c53       6.66666666666667
 UP BOUND     c54       40
 UP BOUND     c55       7.40740740740741
 FX BOUND     c56       0
 UP BOUND     c57       1
 FX BOUND     c58       0
 FX BOUND     c59       0
 UP BOUND     c60       10.6180148148148
 UP BOUND     c61       31.6983333333333
 UP BOUND     c62       25
 UP BOUND     c63       1
 UP BOUND     c64       6
 UP BOUND     c65       13.3133
 UP BOUND     c66       200
 UP BOUND     c67       33.3333333333333
 UP BOUND     c68       6.66666666666667
 UP BOUND     c69       40
 UP BOUND     c70       7.40740740740741
 FX BOUND     c71       0
 UP BOUND     c72       1
 FX BOUND     c73       0
 FX BOUND     c74       0
 UP BOUND     c75       9.61701481481481
 UP BOUND     c76       31.6983333333333
 UP BOUND     c77       25
 UP BOUND     c78       1
 UP BOUND     c79       6
 UP BOUND     c80       4.2042
 UP BOUND     c81       200
 UP BOUND     c82       33.3333333333333
 UP BOUND     c83       6.66666666666667
 UP BOUND     c84       40
 UP BOUND     c85       7.40740740740741
 FX BOUND     c86       0
 UP BOUND     c87       1
 FX BOUND     c88       0
 FX BOUND     c89       0
 BV BOUND     c91     
 BV BOUND     c92     
 BV BOUND     c93     
 BV BOUND     c94     
 BV BOUND     c95     
 BV BOUND     c96     
 BV BOUND     c97     
 BV BOUND     c98     
 BV BOUND     c99     
 BV BOUND     c100    
 BV BOUND     c101    
 BV BOUND     c102    
 BV BOUND     c103    
 BV BOUND     c104    
 BV BOUND     c105    
 BV BOUND     c106    
 BV BOUND     c107    
 BV BOUND     c108    
 BV BOUND     c109    
 BV BOUND     c110    
 BV BOUND     c111    
 BV BOUND     c112    
 BV BOUND     c113    
 BV BOUND     c114    
ENDATA
