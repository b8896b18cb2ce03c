' The ribbon's commands. Each gathers a few facts, asks Python, and carries out the steps of its answer.
Option Explicit

Private Const TOLD As Long = vbObjectError + 1010
Private Const USER_INTERRUPT As Long = 18
Private Const SAMPLE_ROWS As Long = 50
Private Const SAMPLE_COLUMNS As Long = 100
Private Const LONGEST_ARRAY_FORMULA As Long = 255
Private Const MOST_PRECEDENTS As Long = 20000

' The callback of every button. Its tag is a command, then a space and any argument.
Public Sub RelxlRibbonAction(control As IRibbonControl)
    Dim words As Variant
    Dim message As String

    On Error GoTo stopped
    Application.EnableCancelKey = xlErrorHandler
    words = Split(control.Tag & " ", " ")
    Select Case words(0)
        Case "analyse"
            Analyse
        Case "template"
            NewFromTemplate words(1)
        Case "insert"
            InsertFunction words(1)
        Case "expand"
            ExpandTable
        Case "why"
            ExplainError
        Case "copy"
            SaveValues
    End Select

finish:
    On Error Resume Next
    Application.ScreenUpdating = True
    RelxlClearStatus
    If Len(message) > 0 Then MsgBox message, vbInformation, "Reliability"
    Exit Sub

stopped:
    If Err.Number = TOLD Then
        message = Err.Description
    ElseIf Err.Number <> USER_INTERRUPT Then
        message = "The command failed. " & Err.Description
    End If
    Resume finish
End Sub

' Ends the command with a message.
Private Sub Tell(ByVal message As String)
    Err.Raise TOLD, "relxl", message
End Sub

' The steps that answer Array(command, facts...), unless the answer is only a message.
Private Function Ask(ByVal question As Variant) As Variant
    Ask = Unless(RelxlPython("menu", "steps", question))
End Function

Private Function Unless(ByVal steps As Variant) As Variant
    If steps(0, 0) = "tell" Then Tell steps(0, 1)
    Unless = steps
End Function

Private Function CurrentBook() As Workbook
    If Application.ActiveWorkbook Is Nothing Then Tell "Open a workbook first. In Protected View, click Enable Editing."
    Set CurrentBook = Application.ActiveWorkbook
End Function

Private Function SelectedCells() As Range
    CurrentBook
    If TypeName(Application.Selection) <> "Range" Then Tell "Select one cell, or one block of cells."
    Set SelectedCells = Application.Selection
    If SelectedCells.Areas.Count > 1 Then Tell "Select one cell, or one block of cells."
End Function

Private Sub RequireUnprotected(ByVal page As Worksheet)
    If page.ProtectContents Then Tell "This sheet is protected. Choose Review > Unprotect Sheet first."
End Sub

' --- Analyse this table ---

Private Sub Analyse()
    Dim block As Range
    Dim book As Workbook
    Dim sample As Variant
    Dim steps As Variant

    Set block = TableAt(SelectedCells())
    Set book = CurrentBook()
    If book.ProtectStructure Then Tell "No sheet can be added. Switch off Review > Protect Workbook first."
    Application.StatusBar = "relxl: analysing the table..."
    sample = block.Resize(Least(block.Rows.Count, SAMPLE_ROWS), Least(block.Columns.Count, SAMPLE_COLUMNS)).Value2
    steps = Ask(Array("analyse", "excel", block.Worksheet.Name, block.Address(False, False), IsOpenEnded(block), sample, SheetNames(book), _
        IsBlankBeside(block, block.Column - 1), IsBlankBeside(block, block.Column + block.Columns.Count)))
    Application.ScreenUpdating = False
    RelxlDraw book, steps
End Sub

' The selected block, less any blank foot and right side; or from one cell, the block around it.
Private Function TableAt(ByVal chosen As Range) As Range
    Dim used As Range

    If chosen.Rows.Count > chosen.Cells(1, 1).MergeArea.Rows.Count Then
        Set used = chosen.Worksheet.UsedRange
        Set TableAt = chosen.Resize( _
            Least(chosen.Rows.Count, used.Row + used.Rows.Count - chosen.Row), _
            Least(chosen.Columns.Count, used.Column + used.Columns.Count - chosen.Column))
    Else
        Set TableAt = chosen.Cells(1, 1).CurrentRegion
    End If
End Function

' 1 if every cell below the block is blank, and otherwise 0.
Private Function IsOpenEnded(ByVal block As Range) As Double
    Dim used As Range
    Dim below As Long

    Set used = block.Worksheet.UsedRange
    below = used.Row + used.Rows.Count - block.Row - block.Rows.Count
    IsOpenEnded = 1
    If below > 0 Then
        If Application.WorksheetFunction.CountA(block.Offset(block.Rows.Count, 0).Resize(below)) > 0 Then IsOpenEnded = 0
    End If
End Function

' 1 if this column of the sheet is blank in the rows of the block, or lies before the first one, and otherwise 0.
Private Function IsBlankBeside(ByVal block As Range, ByVal place As Long) As Double
    IsBlankBeside = 0
    If place < 1 Then
        IsBlankBeside = 1
    ElseIf place < block.Worksheet.Columns.Count Then
        If Application.WorksheetFunction.CountA(block.Worksheet.Cells(block.Row, place).Resize(block.Rows.Count, 1)) = 0 Then IsBlankBeside = 1
    End If
End Function

Private Function SheetNames(ByVal book As Workbook) As Variant
    Dim listed() As Variant
    Dim place As Long

    ReDim listed(1 To book.Sheets.Count, 1 To 1)
    For place = 1 To book.Sheets.Count
        listed(place, 1) = book.Sheets(place).Name
    Next place
    SheetNames = listed
End Function

' The smaller of two sizes, but at least 1.
Private Function Least(ByVal one As Long, ByVal other As Long) As Long
    If one < other Then Least = one Else Least = other
    If Least < 1 Then Least = 1
End Function

' --- New from template, and Self-check ---

Private Sub NewFromTemplate(ByVal key As String)
    Dim steps As Variant
    Dim book As Workbook

    Application.StatusBar = "relxl: building the workbook..."
    steps = Ask(Array("template", key))
    Set book = Application.Workbooks.Add(steps(0, 1))
    RelxlPython "menu", "discard", Array(steps(0, 1))
    RelxlRepairBook book, False
End Sub

' --- Insert function ---

Private Sub InsertFunction(ByVal functionName As String)
    Dim cell As Range
    Dim started As String

    Set cell = SelectedCells().Cells(1, 1)
    RequireUnprotected cell.Worksheet
    If IsUsed(cell.Formula, cell.Value2) Then Tell cell.Address(False, False) & " is in use. Select an empty cell for the formula."
    RequireNotText cell
    EnterFormula cell, "=" & functionName & "()"
    started = cell.Formula
    cell.FunctionWizard
    ' After Cancel the call still has no arguments, which is an error for all but a few functions.
    If cell.Formula = started And IsError(cell.Value2) Then cell.MergeArea.ClearContents
End Sub

' The cell is late-bound, because an Excel without dynamic arrays has no Formula2.
Private Sub EnterFormula(ByVal cell As Object, ByVal formulaText As String)
    On Error GoTo older
    cell.Formula2 = formulaText
    Exit Sub

older:
    cell.Formula = formulaText
End Sub

' A cell that a formula spills onto has a value and no formula.
Private Function IsUsed(ByVal formulaText As String, ByVal cellValue As Variant) As Boolean
    IsUsed = (Len(formulaText) > 0) Or (Not IsEmpty(cellValue))
End Function

Private Sub RequireNotText(ByVal cell As Range)
    If cell.NumberFormat = "@" Then Tell cell.Address(False, False) & " is formatted as Text, so it cannot take a formula. Format it as General."
End Sub

' --- Expand table ---

Private Sub ExpandTable()
    Dim block As Range
    Dim needed As Range
    Dim formulaText As String
    Dim result As Variant
    Dim steps As Variant
    Dim down As Long
    Dim across As Long

    Set block = SelectedCells().Cells(1, 1)
    RequireUnprotected block.Worksheet
    If Spills(block) Then Tell "This formula spills, so it already shows its whole result."
    Set block = WholeFormula(block)
    If Not block.Cells(1, 1).HasFormula Then Tell "Select a cell of the formula that should show its whole table."
    RequireNotText block.Cells(1, 1)
    formulaText = RelxlBareNames(block.Cells(1, 1).Formula)
    If Len(formulaText) > LONGEST_ARRAY_FORMULA Then
        Tell "Excel lets no macro enter an array formula this long. Select the range, press F2, and then Ctrl+Shift+Enter."
    End If
    result = block.Worksheet.Evaluate(formulaText)
    down = 1
    across = 1
    If IsArray(result) Then
        across = UBound(result) - LBound(result) + 1
        If RelxlHasTwoDimensions(result) Then
            down = across
            across = UBound(result, 2) - LBound(result, 2) + 1
        End If
    End If
    steps = Ask(Array("expand", block.Address(False, False), CDbl(down), CDbl(across), UsedCells(block, down, across)))
    Set needed = block.Worksheet.Range(steps(0, 1))
    If IsNull(needed.MergeCells) Or needed.MergeCells Then Tell "The result needs " & steps(0, 1) & ", but that has merged cells."
    MoveFormula block, needed, formulaText
End Sub

Private Function Spills(ByVal cell As Object) As Boolean
    On Error Resume Next
    Spills = cell.HasSpill
End Function

' All the cells of a cell's array formula; for a spilled cell, the one that holds the formula.
Private Function WholeFormula(ByVal cell As Object) As Range
    If cell.HasArray Then
        Set WholeFormula = cell.CurrentArray
    ElseIf Spills(cell) Then
        Set WholeFormula = cell.SpillParent
    Else
        Set WholeFormula = cell
    End If
End Function

' A mark for each cell in use, in a range of this size from the start of the block, cut at the edge of the sheet.
Private Function UsedCells(ByVal block As Range, ByVal rowCount As Long, ByVal columnCount As Long) As Variant
    Dim wanted As Range
    Dim formulas As Variant
    Dim marks As Variant
    Dim down As Long
    Dim across As Long

    Set wanted = block.Resize( _
        Least(rowCount, block.Worksheet.Rows.Count - block.Row + 1), _
        Least(columnCount, block.Worksheet.Columns.Count - block.Column + 1))
    marks = wanted.Value2
    If IsArray(marks) Then
        formulas = wanted.Formula
        For across = 1 To UBound(marks, 2)
            For down = 1 To UBound(marks, 1)
                If IsUsed(formulas(down, across), marks(down, across)) Then marks(down, across) = "used"
            Next down
        Next across
    End If
    UsedCells = marks
End Function

Private Sub MoveFormula(ByVal block As Range, ByVal needed As Range, ByVal formulaText As String)
    Dim wasArray As Boolean
    Dim problem As String

    wasArray = block.Cells(1, 1).HasArray
    Application.EnableCancelKey = xlDisabled
    block.ClearContents
    On Error Resume Next
    needed.FormulaArray = formulaText
    problem = Err.Description
    On Error GoTo 0
    If Len(problem) = 0 Then Exit Sub
    If wasArray Then block.FormulaArray = formulaText Else EnterFormula block, formulaText
    Tell "Excel would not enter the formula in " & needed.Address(False, False) & ". " & problem
End Sub

' --- Why this error? ---

Private Sub ExplainError()
    Dim cell As Range
    Dim block As Range
    Dim shown As Variant

    Set cell = SelectedCells().Cells(1, 1)
    Set block = WholeFormula(cell)
    If Not IsError(cell.Value2) Then Set cell = block.Cells(1, 1)
    Ask Array("watch")
    shown = ""
    If IsError(cell.Value2) Then
        shown = cell.Value2
        block.Calculate
    End If
    Ask Array("why", cell.Address(False, False), block.Cells(1, 1).Formula, shown, FailedPrecedent(block.Cells(1, 1)))
End Sub

' A cell of the same sheet that the formula reads and that holds an error. DirectPrecedents fails if there are none.
Private Function FailedPrecedent(ByVal cell As Range) As String
    Dim source As Range
    Dim looked As Long

    On Error GoTo none
    For Each source In Application.Intersect(cell.DirectPrecedents, cell.Worksheet.UsedRange).Cells
        If IsError(source.Value2) Then
            FailedPrecedent = source.Address(False, False)
            Exit Function
        End If
        looked = looked + 1
        If looked > MOST_PRECEDENTS Then Exit Function
    Next source
    Exit Function

none:
    FailedPrecedent = ""
End Function

' --- Save a values-only copy ---

' Excel saves a copy to a scratch file, and Python takes the formulas out of that. The workbook is only read.
Private Sub SaveValues()
    Dim book As Workbook
    Dim folder As String
    Dim steps As Variant

    Set book = CurrentBook()
    If book.HasPassword Then Tell "This workbook has a password, and the copy would have none. Save it without one first."
    folder = book.Path
    If Len(folder) = 0 Or InStr(folder, "://") > 0 Then folder = Application.DefaultFilePath
    Application.StatusBar = "relxl: saving the copy..."
    steps = Ask(Array("copy", folder, book.Name))
    book.SaveCopyAs RelxlPython("menu", "scratch_file", Array())
    Unless RelxlPython("menu", "save_values", Array(book.Name, steps(0, 1)))
    Tell steps(1, 1)
End Sub
